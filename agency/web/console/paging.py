"""Lists in pages, each found by the last key of the page before."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Connection, Select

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
