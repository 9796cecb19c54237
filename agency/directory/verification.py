"""Checks that what is stored is still what was stored. Each yields a line for every fault."""

import hashlib
from collections.abc import Iterator

import msgspec
from sqlalchemy import Connection, exists, func, select

from agency.directory import names, writing
from agency.identifiers import doi
from agency.metadata.record import decode
from agency.storage.tables.deposits import files, queue, results, submissions
from agency.storage.tables.directory import dois, versions


def faults(connection: Connection) -> Iterator[str]:
    """Give it a snapshot, and it can run beside the service."""
    if connection.dialect.name == "sqlite":
        found = connection.exec_driver_sql("PRAGMA integrity_check").scalars()
        yield from (f"SQLite: {line}" for line in found if line != "ok")
    for check in (_files, _results, _histories, _versions, _names):
        yield from check(connection)


def _files(connection: Connection) -> Iterator[str]:
    query = select(submissions.c.id, submissions.c.sha256, files.c.content).outerjoin(files)
    for number, checksum, content in connection.execute(query.execution_options(yield_per=2)):
        if content is None:
            yield f"Submission {number}: its file is missing."
        elif hashlib.sha256(content).hexdigest() != checksum:
            yield f"Submission {number}: its file does not match its SHA-256."


def _results(connection: Connection) -> Iterator[str]:
    is_queued = exists().where(queue.c.submission_id == submissions.c.id)
    has_result = exists().where(results.c.submission_id == submissions.c.id)
    for number in connection.scalars(select(submissions.c.id).where(is_queued == has_result)):
        yield f"Submission {number}: it must be either queued or have a result."


def _histories(connection: Connection) -> Iterator[str]:
    count, last = func.count(versions.c.number), func.max(versions.c.number)
    query = select(dois.c.doi, dois.c.version, count).outerjoin(versions).group_by(dois.c.id)
    gaps = query.having((count != dois.c.version) | (last != dois.c.version))
    for name, expected, found in connection.execute(gaps):
        yield f"{name}: it should have versions 1 to {expected}, and has {found}."


def _versions(connection: Connection) -> Iterator[str]:
    query = select(dois.c.doi, versions.c.number, versions.c.record).join(versions)
    for name, number, stored in connection.execute(query.execution_options(yield_per=2000)):
        try:
            if decode(stored).doi != name:
                yield f"{name}: version {number} is the record of another name."
        except msgspec.DecodeError:
            yield f"{name}: version {number} cannot be read."


def _names(connection: Connection) -> Iterator[str]:
    query = select(dois, versions.c.timestamp.label("newest_timestamp"), versions.c.record)
    query = query.join(versions, names.NEWEST).execution_options(yield_per=2000)
    for row in connection.execute(query):
        try:
            record = decode(row.record)
        except msgspec.DecodeError:  # reported with the versions
            continue
        for field, held, derived in (
            ("key", row.key, doi.key(row.doi)),
            ("URL", row.url, record.url),
            ("timestamp", row.timestamp, row.newest_timestamp),
            ("list of further values", row.other_values, writing.other_values(record)),
        ):
            if held != derived:
                yield f"{row.doi}: its {field} is not that of its newest version."
