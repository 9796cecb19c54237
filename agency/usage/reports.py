"""Reading the counts. No function's cost depends on the number of records held."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, exists, func, select

from agency.storage.bulk import among
from agency.storage.tables import usage
from agency.storage.tables.directory import dois

MONTHS = 24


class Month(NamedTuple):
    month: str  # 2024-05
    total: int


class FailedName(NamedTuple):
    name: str
    total: int
    last_asked_at: datetime


def of_doi(connection: Connection, doi_id: int, limit: int = MONTHS) -> list[Month]:
    """Resolutions, newest month first. A month with none is left out."""
    table = usage.doi_resolutions
    return _by_month(connection, table, table.c.doi_id == doi_id, limit)


def of_registrant(
    connection: Connection,
    registrant_id: int,
    prefixes: Collection[str] | None = None,
    limit: int = MONTHS,
) -> list[Month]:
    """Resolutions of the DOIs that it owned at the time. `prefixes` is `Actor.prefixes`."""
    table = usage.registrant_resolutions
    which = table.c.registrant_id == registrant_id
    if prefixes is not None:
        which &= among(connection, table.c.prefix, prefixes)
    return _by_month(connection, table, which, limit)


def failures(connection: Connection, prefixes: Collection[str], limit: int = MONTHS) -> list[Month]:
    """Failed resolutions under these prefixes, including names too rare to be kept."""
    table = usage.failed_resolutions
    return _by_month(connection, table, among(connection, table.c.prefix, prefixes), limit)


def failed_names(
    connection: Connection, prefixes: Collection[str], limit: int = 50
) -> list[FailedName]:
    """The most asked names under these prefixes that are still not registered."""
    name = usage.failed_names.c
    query = select(name.name, name.total, name.last_asked_at).where(
        among(connection, name.prefix, prefixes), ~exists().where(dois.c.key == name.key)
    )
    rows = connection.execute(query.order_by(name.total.desc(), name.key).limit(limit))
    return [FailedName(*row) for row in rows]


def _by_month(
    connection: Connection, table: Table, which: ColumnElement[bool], limit: int
) -> list[Month]:
    query = select(table.c.month, func.sum(table.c.total)).where(which).group_by(table.c.month)
    rows = connection.execute(query.order_by(table.c.month.desc()).limit(limit))
    return [Month(month, int(total)) for month, total in rows]
