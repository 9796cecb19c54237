"""Fetching candidates: two statements, however many citations there are."""

import json
from collections.abc import Collection, Iterable

from sqlalchemy import Connection, select

from agency.catalog import entries
from agency.catalog.entries import Indexed
from agency.storage.bulk import among
from agency.storage.tables.catalog import catalog_entries

MAX_UNDER_KEY = 16  # records. A key that has more tells too little, and is passed over.

_UNDER_KEY = "SELECT doi_id FROM match_keys WHERE key = wanted.value ORDER BY doi_id LIMIT {most:d}"
_LOOK_UP = {
    "sqlite": f"SELECT value, (SELECT group_concat(doi_id) FROM ({_UNDER_KEY}))"
    " FROM json_each(?) AS wanted WHERE EXISTS (SELECT 1 FROM match_keys WHERE key = wanted.value)",
    "postgresql": "SELECT value, string_agg(doi_id::text, ',')"
    " FROM unnest(translate(%s, '[]', '{{}}')::bigint[]) AS wanted (value),"
    f" LATERAL ({_UNDER_KEY}) AS found GROUP BY value",
}


def under(connection: Connection, keys: Collection[int], most: int) -> dict[int, list[int]]:
    """For each key that is in the index, the ids of its first records."""
    if not keys:
        return {}
    statement = _LOOK_UP[connection.dialect.name].format(most=most)
    rows = connection.exec_driver_sql(statement, (json.dumps(sorted(keys)),)).all()
    return {key: list(map(int, ids.split(","))) for key, ids in rows}


def load(connection: Connection, ids: Iterable[int]) -> dict[int, Indexed]:
    if not (wanted := set(ids)):
        return {}
    query = select(catalog_entries.c.entry).where(
        among(connection, catalog_entries.c.doi_id, wanted)
    )
    return {entry.id: entry for entry in map(entries.decode, connection.scalars(query).all())}
