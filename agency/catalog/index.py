from collections.abc import Sequence

from sqlalchemy import Connection

from agency.directory.names import Held


def update(connection: Connection, changed: Sequence[Held]) -> None:
    pass
