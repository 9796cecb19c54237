from sqlalchemy import BigInteger, Column, Integer, Table

from agency.storage.tables.base import Id, Key, metadata

# How the totals count each DOI, so that the build can take it out again when it changes.
counted_dois = Table(
    "counted_dois",
    metadata,
    Column("doi_id", Id, primary_key=True, autoincrement=False),
    Column("registrant_id", BigInteger, nullable=False),
    Column("version", Integer, nullable=False),
    Column("marks", Integer, nullable=False),  # one bit for each measure that it meets
)

completeness_totals = Table(
    "completeness_totals",
    metadata,
    Column("registrant_id", BigInteger, primary_key=True),
    Column("prefix", Key, primary_key=True),
    Column("measure", Key, primary_key=True),
    Column("total", BigInteger, nullable=False),
)

# Versions by month, under whoever owned the DOI when they were built.
deposit_totals = Table(
    "deposit_totals",
    metadata,
    Column("registrant_id", BigInteger, primary_key=True),
    Column("month", Key, primary_key=True),
    Column("prefix", Key, primary_key=True),
    Column("kind", Key, primary_key=True),  # new or updated
    Column("total", BigInteger, nullable=False),
)
