from typing import NamedTuple

from sqlalchemy import Connection

from agency.directory.names import Held


class Filters(NamedTuple):
    kind: str = ""
    year: int | None = None
    prefix: str = ""
    issn: str = ""
    registrant_id: int | None = None


class Page(NamedTuple):
    found: list[Held]
    cursor: str | None  # gives the next page; none on the last


def search(
    connection: Connection, text: str, filters: Filters, limit: int, cursor: str | None = None
) -> Page:
    """The active records that hold all the words. With no words, all that pass the filters."""
    return Page([], None)
