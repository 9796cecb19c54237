from agency.metadata.batch import Head
from agency.metadata.faults import Refused
from agency.settings import Settings
from agency.storage.database import Database


def verdict(content: bytes, operation: str, settings: Settings) -> tuple[Head, Refused | None]:
    """At upload: the file's batch id and address, and the reason if it cannot be read."""
    return Head(), None


def answer(
    database: Database, settings: Settings, content: bytes, operation: str
) -> tuple[bytes, int, int]:
    """In the worker: the result in UTF-8, and how many queries found a DOI and how many not."""
    return b"", 0, 0
