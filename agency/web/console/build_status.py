"""Where DOIs stand with the metadata database."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Row, exists, select

from agency.identifiers import doi
from agency.storage.bulk import among
from agency.storage.tables.directory import changes, dois
from agency.storage.tables.jobs import build_failures


def of(connection: Connection, names: Iterable[str]) -> dict[str, Row[*tuple[Any, ...]]]:
    """For each of the names that is held: its owner, its state, `waiting` and `failed`."""
    keys = {name: doi.key(name) for name in names}
    # A LIMIT keeps PostgreSQL from hashing all of `changes` to answer for a few names.
    change = select(changes.c.id).where(changes.c.doi_id == dois.c.id).limit(1).scalar_subquery()
    query = select(
        *dois.c["key", "registrant_id", "state"],
        change.is_not(None).label("waiting"),
        exists().where(build_failures.c.doi_id == dois.c.id).label("failed"),
    )
    rows = connection.execute(query.where(among(connection, dois.c.key, keys.values())))
    found = {row.key: row for row in rows}
    return {name: found[key] for name, key in keys.items() if key in found}
