"""Lists in pages, each found by the last key of the page before."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Column, ColumnElement, Connection, Select, select, tuple_

from agency.web.console.visits import Visit

SIZE = 25

T = TypeVar("T")


class Page(NamedTuple):
    rows: Sequence[Any]
    first: str  # the link to the first page; empty on that page
    following: str  # the link to the next; empty on the last


def linked(visit: Visit, rows: Sequence[Any], last_key: object, cursor: str = "after") -> Page:
    """`cursor` names the parameter, so that one page can hold several lists."""
    first = visit.link(**{cursor: ""}) if visit.text(cursor) else ""
    return Page(rows, first, visit.link(**{cursor: last_key}) if last_key else "")


def cut(visit: Visit, rows: Sequence[T], key: Callable[[T], object], cursor: str = "after") -> Page:
    """Of rows that were read with a limit of `SIZE + 1`."""
    return linked(visit, rows[:SIZE], key(rows[SIZE - 1]) if rows[SIZE:] else None, cursor)


def read(
    visit: Visit,
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    key: ColumnElement[Any],
    cursor: str = "after",
    newest_first: bool = False,
) -> Page:
    if after := visit.form.number(cursor) if key.type.python_type is int else visit.text(cursor):
        query = query.where(key < after if newest_first else key > after)
    rows = connection.execute(query.order_by(key.desc() if newest_first else key).limit(SIZE + 1))
    return cut(visit, rows.all(), lambda row: row._mapping[key], cursor)


def newest_of(
    visit: Visit,
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    owner: Column[int],
    owner_id: int | None,
) -> Page:
    """The rows of one owner, or of all, in a table with an index on `owner` and `id`."""
    key = owner.table.c.id
    if owner_id is None:
        return read(visit, connection, query, key, newest_first=True)
    before = visit.form.number("after") or 2**62
    if connection.dialect.name == "sqlite":
        earlier = (owner == owner_id) & (key < before)
    else:  # given an equality, PostgreSQL may walk the primary key through all others' rows
        earlier = (owner >= owner_id) & (tuple_(owner, key) < (owner_id, before))
    ids = select(key).where(earlier).order_by(owner.desc(), key.desc()).limit(SIZE + 1)
    rows = connection.execute(query.where(key.in_(connection.scalars(ids).all())))
    return cut(visit, sorted(rows, key=lambda row: -row.id), lambda row: row.id)
