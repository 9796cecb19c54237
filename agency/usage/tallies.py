"""Adding a few seconds' counts to the stored ones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, exists, func, literal, select

from agency.clock import now
from agency.identifiers import doi
from agency.metadata.text import xml_safe
from agency.storage.bulk import add_to, among, upsert
from agency.storage.database import Database
from agency.storage.tables.accounts import prefixes
from agency.storage.tables.directory import dois
from agency.storage.tables.usage import (
    doi_resolutions,
    failed_names,
    failed_resolutions,
    registrant_resolutions,
)

# A prefix keeps this many of its most asked failed names, and as many of its latest. Without the
# latest, a full list would never let a new name gather a count.
KEPT_NAMES = 500


@dataclass(slots=True)
class Tally:
    resolved: Counter[int] = field(default_factory=Counter)  # by the DOI's id
    failed: Counter[str] = field(default_factory=Counter)  # by name
    since: datetime = field(default_factory=now)

    def __bool__(self) -> bool:
        return bool(self.resolved or self.failed)

    @property
    def month(self) -> str:
        return f"{self.since:%Y-%m}"


def store(database: Database, tally: Tally) -> None:
    # Web processes take turns, or on PostgreSQL each could hold a row that the other needs.
    with database.lock("usage"), database.write() as connection:
        if tally.resolved:
            _add_to_dois(connection, tally)
            _add_to_registrants(connection, tally)
        if failed := _under_allocated_prefixes(connection, tally.failed):
            _add_to_prefixes(connection, failed, tally.month)
            _add_to_names(connection, failed)
            _trim(connection, map(doi.prefix, failed))


def _add_to_dois(connection: Connection, tally: Tally) -> None:
    """One statement for all DOIs with the same count: there are few counts, and many DOIs."""
    by_count = defaultdict(list)
    for doi_id, count in tally.resolved.items():
        by_count[count].append(doi_id)
    table = doi_resolutions
    for count, ids in by_count.items():
        rows = select(dois.c.id, literal(tally.month), literal(count))
        rows = rows.where(among(connection, dois.c.id, ids))
        statement = upsert(connection, table).from_select(table.c.keys(), rows)
        raised = {"total": table.c.total + count}
        connection.execute(
            statement.on_conflict_do_update(index_elements=table.primary_key, set_=raised)
        )


def _add_to_registrants(connection: Connection, tally: Tally) -> None:
    owners = select(dois.c.id, dois.c.registrant_id, dois.c.key)
    owners = owners.where(among(connection, dois.c.id, tally.resolved))
    totals, month = Counter[tuple[Any, ...]](), tally.month
    for doi_id, registrant_id, key in connection.execute(owners).all():
        totals[registrant_id, month, doi.prefix(key)] += tally.resolved[doi_id]
    add_to(connection, registrant_resolutions, totals)


def _under_allocated_prefixes(connection: Connection, failed: Mapping[str, int]) -> Counter[str]:
    asked = {prefix for prefix in map(doi.prefix, failed) if doi.PREFIX.fullmatch(prefix)}
    query = select(prefixes.c.prefix).where(among(connection, prefixes.c.prefix, asked))
    allocated, kept = set(connection.scalars(query)), Counter[str]()
    for name, count in failed.items():
        if doi.prefix(name) in allocated:
            kept[xml_safe(name)] += count
    return kept


def _add_to_prefixes(connection: Connection, failed: Mapping[str, int], month: str) -> None:
    totals = Counter[tuple[Any, ...]]()
    for name, count in failed.items():
        totals[doi.prefix(name), month] += count
    add_to(connection, failed_resolutions, totals)


def _add_to_names(connection: Connection, failed: Mapping[str, int]) -> None:
    rows: dict[str, dict[str, Any]] = {}
    for name, count in failed.items():
        first = {"key": (key := doi.key(name)), "prefix": doi.prefix(name), "name": name}
        rows.setdefault(key, first | {"total": 0})["total"] += count
    statement = upsert(connection, failed_names).values(last_asked_at=(moment := now()))
    raised = {"total": failed_names.c.total + statement.excluded.total, "last_asked_at": moment}
    connection.execute(
        statement.on_conflict_do_update(index_elements=["key"], set_=raised), list(rows.values())
    )


def _trim(connection: Connection, touched: Iterable[str]) -> None:
    name = failed_names.c
    crowded = select(name.prefix).where(among(connection, name.prefix, set(touched)))
    crowded = crowded.group_by(name.prefix).having(func.count() > 2 * KEPT_NAMES)
    for prefix in connection.scalars(crowded).all():
        missing = select(name.key).filter_by(prefix=prefix)
        missing = missing.where(~exists().where(dois.c.key == name.key)).limit(KEPT_NAMES)
        most_asked = missing.order_by(name.total.desc(), name.last_asked_at.desc())
        latest = missing.order_by(name.last_asked_at.desc(), name.total.desc())
        kept = {*connection.scalars(most_asked), *connection.scalars(latest)}
        rest = failed_names.delete().where(name.prefix == prefix, name.key.not_in(kept))
        connection.execute(rest)
