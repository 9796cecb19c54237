from agency.storage.tables.base import metadata  # noqa: F401
