from collections.abc import Callable, Sequence

from sqlalchemy import Connection

from agency.storage.database import Database


def resolve(database: Database, progress: Callable[[int], None]) -> None:
    """Runs after all changed records are indexed. Calls `progress(done)` between its chunks."""


def citations(
    connection: Connection, doi_ids: Sequence[int]
) -> dict[int, list[tuple[str, str | None]]]:
    """For each record that has references: each one's key, and the DOI it is linked to."""
    return {}


def cited_by(connection: Connection, doi_id: int, limit: int, after: int = 0) -> list[int]:
    """The ids, above `after` and ascending, of the active records that cite this one."""
    return []


def count_cited_by(connection: Connection, doi_id: int) -> int:
    return 0
