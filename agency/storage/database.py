"""Connections, transactions and locks, alike on SQLite and PostgreSQL."""

import fcntl
import hashlib
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy.exc
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select

from agency.errors import AgencyError
from agency.storage.tables import metadata

# The database is down, full or busy: the same call may succeed later.
Unavailable = (
    sqlalchemy.exc.OperationalError,
    sqlalchemy.exc.InterfaceError,
    sqlalchemy.exc.TimeoutError,
)

_WRITE_WAIT = 120

# A machine that vanishes gives up its locks within half a minute. Statements on a chunk name
# thousands of keys, for which the planner would rather read a whole table than its index.
_SESSION = (
    "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;"
    "SET jit = off; SET enable_seqscan = off"
)


class Database:
    def __init__(self, url: str) -> None:
        try:
            self.url = make_url(url)
        except (sqlalchemy.exc.ArgumentError, ValueError):
            raise AgencyError("A database URL is written postgresql://user@host/name.") from None
        self.embedded = self.url.get_backend_name() == "sqlite"
        if "@" in (self.url.host or ""):
            raise AgencyError("The database URL has a second @. In a password, write it as %40.")
        if self.embedded:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._reader, self._writer = _sqlite(self.url, 30), _sqlite(self.url, 0.018)
        else:
            self._reader = _postgresql(self.url, "AUTOCOMMIT")
            self._writer = _postgresql(self.url, "READ COMMITTED")

    def __str__(self) -> str:
        return str(self.path) if self.embedded else self.url.set(query={}).render_as_string()

    @property
    def path(self) -> Path:
        if self.url.database in (None, "", ":memory:") or self.url.host or self.url.query:
            raise AgencyError("An SQLite URL names a file alone: sqlite:////path/agency.sqlite.")
        return Path(self.url.database or "")

    def read(self) -> Connection:
        """A connection on which each statement sees all that was committed before it."""
        return self._reader.connect()

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction, durable once the block ends. SQLite runs one at a time: keep it short."""
        with self._writer.begin() as connection:
            if self.embedded:
                _begin_immediate(connection)
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """A connection that sees one moment throughout, and keeps no writer waiting."""
        with self.read() if self.embedded else self._writer.connect() as connection:
            if self.embedded:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    def try_lock(self, name: str) -> AbstractContextManager[bool]:
        """Whether the named lock was free. It ends with the block, or with this process."""
        return self._file_lock(name) if self.embedded else self._advisory_lock(name)

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        pause = 0.001
        while True:
            with self.try_lock(name) as held:
                if held:
                    yield
                    return
            time.sleep(pause := min(pause * 1.2, 0.05))

    def vacuum(self) -> None:
        """After a bulk load, PostgreSQL plans for the old sizes and cannot answer from an index
        alone, until autovacuum comes round."""
        if not self.embedded:
            with self.read() as connection:
                for table in metadata.tables:
                    connection.exec_driver_sql(f'VACUUM ANALYZE "{table}"')

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    @contextmanager
    def _file_lock(self, name: str) -> Iterator[bool]:
        folder = self.path.with_name(self.path.name + "-locks")
        folder.mkdir(exist_ok=True)
        with (folder / name).open("a") as file:
            held = False
            with suppress(BlockingIOError):
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                held = os.fstat(file.fileno()).st_nlink > 0  # or its last holder has removed it
            try:
                yield held
            finally:
                if held:
                    (folder / name).unlink()

    @contextmanager
    def _advisory_lock(self, name: str) -> Iterator[bool]:
        with self.read() as connection:
            held = bool(connection.scalar(select(func.pg_try_advisory_lock(digest(name)))))
            try:
                yield held
            finally:
                if held:
                    with suppress(*Unavailable):  # a lost connection has let go already
                        connection.execute(select(func.pg_advisory_unlock(digest(name))))


def digest(text: str) -> int:
    """A stable hash that fits a BIGINT."""
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)


def cause(error: Exception) -> str:
    """The first line of what the driver said, without the statement or its values."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0]


def _sqlite(url: URL, busy_seconds: float) -> Engine:
    arguments = {"isolation_level": None, "timeout": 30}
    engine = create_engine(url, connect_args=arguments, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
            "PRAGMA cache_size = -12000; PRAGMA journal_size_limit = 64000000;"
            f"PRAGMA wal_autocheckpoint = 8000; PRAGMA busy_timeout = {busy_seconds * 1000:.0f}"
        )

    return engine


def _begin_immediate(connection: Connection) -> None:
    # SQLite's own wait backs off to 100 ms, and so misses the gaps between a build's chunks.
    deadline = time.monotonic() + _WRITE_WAIT
    while True:
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        except sqlalchemy.exc.OperationalError as error:
            if "locked" not in cause(error) or time.monotonic() > deadline:
                raise


def _postgresql(url: URL, isolation: str) -> Engine:
    try:
        engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            isolation_level=isolation,
            connect_args={"connect_timeout": 5, "keepalives_idle": 10, "client_encoding": "utf8"},
            pool_pre_ping=isolation != "AUTOCOMMIT",  # too dear for each resolution
            pool_size=8,
            max_overflow=8,
            hide_parameters=True,
        )
    except ImportError:
        raise AgencyError("PostgreSQL needs a driver: install agency[postgresql].") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute(_SESSION)
        connection.commit()

    return engine
