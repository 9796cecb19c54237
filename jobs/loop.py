"""What all jobs do between their steps: wait, show that they live, and outlast the database."""

import logging
import time
from collections.abc import Callable

from agency.clock import now
from agency.storage.bulk import put
from agency.storage.database import Database, Unavailable, cause
from agency.storage.tables.jobs import heartbeats

logger = logging.getLogger(__name__)

Stopping = Callable[[], bool]

_BEAT = 10


def repeat(
    job: str, step: Callable[[], bool], database: Database, pause: float, stopping: Stopping
) -> None:
    """`step` says whether it found work; when it found none, the next waits `pause` seconds."""
    next_beat = 0.0
    while not stopping():
        try:
            if time.monotonic() >= next_beat:
                with database.write() as connection:
                    put(connection, heartbeats, job=job, at=now())
                next_beat = time.monotonic() + _BEAT
            if not step():
                time.sleep(pause)
        except Unavailable as error:
            logger.warning("database unavailable", extra={"error": cause(error)})
            time.sleep(1)
