"""The queue: in order within a registrant, and in turns between registrants.

A worker holds a registrant's lock for as long as it works on that registrant's oldest file.
The lock dies with the worker, so abandoned work is taken up at once, with no lease to run out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import Connection, exists, func, select

from agency.accounts import audit
from agency.accounts.actor import Actor
from agency.clock import now
from agency.deposits import submissions
from agency.deposits.submissions import Submission
from agency.errors import AgencyError
from agency.metadata.batch import Head
from agency.storage.bulk import put
from agency.storage.database import Database
from agency.storage.tables.accounts import registrants
from agency.storage.tables.deposits import queue, turns

MAX_CRASHES = 3

_WAITING = (
    select(registrants.c.id)
    .outerjoin(turns)
    .where(exists().where(queue.c.registrant_id == registrants.c.id))
    .order_by(turns.c.served_at.nulls_first(), registrants.c.id)
)
_ANY = select(queue.c.submission_id).limit(1)


class Claim(NamedTuple):
    submission: Submission
    number: int  # a later claim voids this one
    crashes: int
    flawless: bool


class ClaimLost(Exception):
    """Another worker has the submission: this one lost its lock along with a connection."""


def add(connection: Connection, submission: Submission, flawless: bool = False) -> None:
    row = {"submission_id": submission.id, "registrant_id": submission.registrant_id}
    connection.execute(queue.insert(), row | {"flawless": flawless, "claims": 0, "crashes": 0})


def length(connection: Connection, registrant_id: int) -> int:
    query = select(func.count()).select_from(queue).filter_by(registrant_id=registrant_id)
    return connection.execute(query).scalar_one()


def position(connection: Connection, submission: Submission) -> int:
    """Its place, from 1, among its registrant's pending files; 0 once it is done."""
    if submission.completed_at:
        return 0
    query = select(func.count()).where(
        queue.c.registrant_id == submission.registrant_id, queue.c.submission_id <= submission.id
    )
    return connection.execute(query).scalar_one()


@contextmanager
def claim(database: Database, worker: str) -> Iterator[Claim | None]:
    """The oldest file of the free registrant that has waited longest for its turn."""
    with database.read() as connection:
        waiting = connection.scalars(_WAITING).all() if connection.scalar(_ANY) else []
    for registrant_id in waiting:
        with database.try_lock(f"queue-{registrant_id}") as held:
            if held and (claimed := _claim_oldest(database, registrant_id, worker)):
                yield claimed
                return
    yield None


def _claim_oldest(database: Database, registrant_id: int, worker: str) -> Claim | None:
    # A locked row is being committed by an earlier worker. It is skipped, but never overtaken.
    oldest = select(func.min(queue.c.submission_id)).filter_by(registrant_id=registrant_id)
    free = select(queue).where(queue.c.submission_id == oldest.correlate(None).scalar_subquery())
    with database.write() as connection:
        if not (row := connection.execute(free.with_for_update(skip_locked=True)).first()):
            return None
        this = queue.update().filter_by(submission_id=row.submission_id)
        connection.execute(this.values(worker=worker, claims=row.claims + 1))
        put(connection, turns, registrant_id=registrant_id, served_at=now())
        submission = submissions.get(connection, row.submission_id)
        return Claim(submission, row.claims + 1, row.crashes, row.flawless)


def finish(connection: Connection, claimed: Claim) -> None:
    """The first statement of the transaction that does the work, so that it is done only once."""
    this = queue.delete().filter_by(submission_id=claimed.submission.id, claims=claimed.number)
    if not connection.execute(this).rowcount:
        raise ClaimLost


def count_crash(connection: Connection, worker: str) -> None:
    """Hand back what the worker held. A kill of the whole service is no crash of its batch."""
    held = queue.update().filter_by(worker=worker)
    connection.execute(held.values(worker=None, crashes=queue.c.crashes + 1))


def retry(connection: Connection, actor: Actor, submission: Submission) -> Submission:
    """Queue a file that crashed its worker again, as a new submission: the old log stands."""
    actor.require_staff()
    if submission.verdict != "crashed":
        raise AgencyError(f"Submission {submission.id} did not crash, so it needs no retry.")
    sender = Actor(actor.name, submission.login_id, submission.registrant_id)
    again = submissions.store(
        connection,
        sender,
        submission.operation,
        submission.file_name,
        submissions.content(connection, submission.id),
        Head(submission.batch_id, submission.email),
    )
    add(connection, again)
    subject, detail = str(submission.id), f"as submission {again.id}"
    audit.record(connection, actor, "submission retried", subject, detail, again.registrant_id)
    return again
