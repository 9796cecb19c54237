"""The metadata database. `agency build --full` derives every row again from the directory."""

from sqlalchemy import BigInteger, Column, LargeBinary, Table, Text

from agency.storage.tables.base import Id, metadata

# What the matcher knows of each active record.
catalog_entries = Table(
    "catalog_entries",
    metadata,
    Column("doi_id", Id, primary_key=True, autoincrement=False),
    Column("entry", LargeBinary, nullable=False),
    Column("keys", LargeBinary, nullable=False),  # its rows in match_keys, which has one index
)

match_keys = Table(
    "match_keys",
    metadata,
    Column("key", BigInteger, primary_key=True),
    Column("doi_id", BigInteger, primary_key=True),
    sqlite_with_rowid=False,
)

# Each database's own full-text index follows this table: see migration 0002.
search_texts = Table(
    "search_texts",
    metadata,
    Column("doi_id", Id, primary_key=True, autoincrement=False),
    Column("words", Text, nullable=False),
)
