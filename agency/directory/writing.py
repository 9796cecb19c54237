"""The one place where versions are written. The caller holds the owner's lock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, select

from agency.accounts import namespaces
from agency.clock import now
from agency.directory import conflicts
from agency.identifiers import doi
from agency.metadata.record import Record, encode
from agency.storage.bulk import among, insert_rows
from agency.storage.tables.directory import changes, dois, versions

_DERIVED = ("version", "timestamp", "url", "other_values", "journal_id", "fingerprint")


@dataclass(slots=True)
class Version:
    """A version to be written. With no `doi_id`, the name is new or is made in the same call."""

    doi_id: int | None
    number: int
    timestamp: str
    record: Record
    xml: bytes
    note: str = ""
    journal_id: int | None = None
    urn: str | None = None  # set by `write` where the name is new
    key: str = field(init=False)
    fingerprint: int | None = field(init=False)

    def __post_init__(self) -> None:
        self.key = doi.key(self.record.doi)
        self.fingerprint = conflicts.fingerprint(self.record)

    def derived(self) -> tuple[Any, ...]:
        """What the name's own row repeats of its newest version."""
        return (
            self.number,
            self.timestamp,
            self.record.url,
            other_values(self.record),
            self.journal_id,
            self.fingerprint,
        )


def other_values(record: Record) -> str | None:
    values = [value for value in record.values if value.for_readers]
    return encode(values).decode() if values else None


def write(
    connection: Connection,
    registrant_id: int,
    written: Sequence[Version],
    submission_id: int | None = None,
) -> None:
    """Store the versions, oldest first, and tell the next build."""
    newest = {version.key: version for version in written}
    _update_names(connection, [v for v in newest.values() if v.doi_id])
    ids = _add_names(connection, registrant_id, [v for v in newest.values() if not v.doi_id])
    moment = now()
    for version in written:
        version.doi_id = version.doi_id or ids[version.key]
        version.urn = newest[version.key].urn
    columns = "doi_id number submission_id note timestamp created_at record xml".split()
    rows = [
        (v.doi_id, v.number, submission_id, v.note, v.timestamp, moment, _json(v.record), v.xml)
        for v in written
    ]
    insert_rows(connection, versions, columns, rows)
    insert_rows(connection, changes, ["doi_id"], [(v.doi_id,) for v in newest.values()])


def change(connection: Connection, which: ColumnElement[bool], **values: object) -> int:
    """Change names in a way that makes no version, tell the next build, and count them."""
    mark_changed(connection, which)
    return connection.execute(
        dois.update().where(which).values(changed_at=now(), **values)
    ).rowcount


def mark_changed(connection: Connection, which: ColumnElement[bool]) -> None:
    ids = select(dois.c.id).where(which).order_by(dois.c.id)
    connection.execute(changes.insert().from_select(["doi_id"], ids))


def _json(record: Record) -> str:
    return encode(record).decode()


def _add_names(connection: Connection, registrant_id: int, new: list[Version]) -> dict[str, int]:
    if not new:
        return {}
    for version, urn in zip(
        new, namespaces.take(connection, registrant_id, len(new)), strict=False
    ):
        version.urn = urn
    columns = ("key", "doi", "urn", "registrant_id", "state", "created_at", "changed_at")
    shared = (registrant_id, "active", moment := now(), moment)
    rows = [(v.key, v.record.doi, v.urn, *shared, *v.derived()) for v in new]
    insert_rows(connection, dois, columns + _DERIVED, rows)
    query = select(dois.c.key, dois.c.id).where(among(connection, dois.c.key, (v.key for v in new)))
    return dict(connection.execute(query).all())


def _update_names(connection: Connection, changed: Iterable[Version]) -> None:
    rows = [dict(zip(_DERIVED, v.derived(), strict=True), doi_id=v.doi_id) for v in changed]
    if rows:
        statement = dois.update().where(dois.c.id == bindparam("doi_id"))
        connection.execute(statement.values(changed_at=now()), rows)
