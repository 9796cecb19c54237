"""The mail sender. However many run, one sends at a time."""

import asyncio
import logging
from functools import partial

from aiosmtplib import SMTPException

from agency.mail import delivery, outbox
from agency.mail.outbox import Mail
from agency.settings import Settings
from agency.storage.database import Database, Unavailable
from jobs.loop import Stopping, repeat

logger = logging.getLogger(__name__)

_PER_CONNECTION = 50


def run(database: Database, settings: Settings, stopping: Stopping) -> None:
    repeat("mail", partial(step, database, settings, stopping), database, 0.25, stopping)


def step(database: Database, settings: Settings, stopping: Stopping) -> bool:
    with database.try_lock("mail") as held:
        if not held:
            return False
        with database.read() as connection:
            due = outbox.due(connection, _PER_CONNECTION)
        if due:
            asyncio.run(_send_all(database, settings, due, stopping))
    return bool(due)


async def _send_all(
    database: Database, settings: Settings, due: list[Mail], stopping: Stopping
) -> None:
    left = list(due)
    try:
        async with delivery.connect(settings) as send:
            while left and not stopping():
                await _send(database, settings, send, left[0])
                del left[0]
    except (SMTPException, OSError) as error:
        logger.warning("mail cannot go out", extra={"error": error})
        # Once connected, only the mail in hand waits: it may be what upsets the server.
        with database.write() as connection:
            for mail in left[:1] if isinstance(error, _Interrupted) else left:
                outbox.postpone(connection, mail, str(error))


class _Interrupted(OSError):
    """The connection broke, or timed out, in the middle of one mail."""


async def _send(database: Database, settings: Settings, send: delivery.Send, mail: Mail) -> None:
    about = {"mail": mail.id, "submission": mail.submission_id}
    try:
        with database.read() as connection:
            parts = outbox.parts(connection, mail)
        await send(mail, delivery.compose(settings, mail, parts))
        note = partial(outbox.mark_sent, mail=mail)
        logger.info("mail sent", extra=about)
    except delivery.Deferred as error:
        note = partial(outbox.postpone, mail=mail, error=str(error))
        logger.warning("mail deferred", extra=about | {"error": error})
    except (SMTPException, OSError) as error:
        raise _Interrupted(str(error)) from error
    except Unavailable:
        raise
    except Exception as error:  # refused for good, or impossible to compose: it blocks nothing
        note = partial(outbox.mark_refused, mail=mail, error=str(error))
        logger.warning("mail refused", extra=about | {"error": error})
    with database.write() as connection:
        note(connection)
