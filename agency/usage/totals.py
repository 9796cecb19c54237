"""Tables of running totals: a primary key, and a column `total`."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, Table

from agency.storage.bulk import upsert


def add_to(connection: Connection, table: Table, amounts: Mapping[tuple[Any, ...], int]) -> None:
    """Add each amount to the row with that primary key, which is made if need be."""
    key = table.primary_key.columns.keys()
    if rows := [dict(zip(key, row, strict=True), total=n) for row, n in amounts.items() if n]:
        statement = upsert(connection, table)
        raised = {"total": table.c.total + statement.excluded.total}
        connection.execute(statement.on_conflict_do_update(index_elements=key, set_=raised), rows)
