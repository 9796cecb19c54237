"""Deleting many rows by a primary key of several whole numbers."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, Table


def delete(connection: Connection, table: Table, keys: Sequence[tuple[int, ...]]) -> None:
    """Delete the rows with these primary keys."""
    if not keys:
        return
    columns = [f'"{column.name}"' for column in table.primary_key]
    if connection.dialect.name == "sqlite":
        condition = " AND ".join(f"{column} = ?" for column in columns)
        connection.exec_driver_sql(f"DELETE FROM {table.name} WHERE {condition}", list(keys))
    else:
        arrays = ", ".join(["%s::bigint[]"] * len(columns))
        condition = f"({', '.join(columns)}) IN (SELECT * FROM unnest({arrays}))"
        by_column = tuple(
            "{" + json.dumps(values)[1:-1] + "}" for values in zip(*keys, strict=True)
        )
        connection.exec_driver_sql(f"DELETE FROM {table.name} WHERE {condition}", by_column)
