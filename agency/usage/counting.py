from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from agency.storage.database import Database


class Counter:
    """Called on the event loop, in the request's path."""

    def resolved(self, doi_id: int, user_agent: str) -> None:
        pass

    def failed(self, name: str, user_agent: str) -> None:
        pass


@asynccontextmanager
async def running(database: Database) -> AsyncIterator[Counter]:
    yield Counter()
