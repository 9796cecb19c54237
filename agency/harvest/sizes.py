"""How many items a list has, without counting them.

Totals are kept for periods of four lengths. Any range of seconds is made up of whole periods, and
of fewer than 256 of each length at either end, however many items it holds.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import Connection, bindparam, func, select, union_all

from agency.harvest import sets
from agency.storage.bulk import add_to
from agency.storage.tables.harvest import harvest_sizes

_SPANS = (1, 2**8, 2**16, 2**24)

_size = harvest_sizes.c
_PARTS = union_all(
    *(
        select(_size.total).where(
            _size.spec == bindparam("spec"),
            _size.span == span,
            _size.period >= bindparam(f"start_{span}"),
            _size.period < bindparam(f"end_{span}"),
        )
        for span in _SPANS
    )
).subquery()
_SUM = select(func.coalesce(func.sum(_PARTS.c.total), 0))


def adjust(connection: Connection, changes: Mapping[tuple[str, int], int]) -> None:
    """`changes` says how many items came or went, by their sets and their stamp's second."""
    totals = Counter[tuple[Any, ...]]()
    for (item_sets, second), change in changes.items():
        for spec in sets.selecting(item_sets):
            for span in _SPANS:
                totals[spec, span, second // span] += change
    add_to(connection, harvest_sizes, totals)


def between(connection: Connection, spec: str, start: int, end: int) -> int:
    """The items stamped from the second `start` up to, but not in, the second `end`."""
    return _before(connection, spec, end) - _before(connection, spec, start)


def _before(connection: Connection, spec: str, second: int) -> int:
    return int(connection.execute(_SUM, {"spec": spec, **dict(_periods(second))}).scalar_one())


def _periods(second: int) -> Iterator[tuple[str, int]]:
    covered = 0
    for span in reversed(_SPANS):
        yield f"start_{span}", covered // span
        yield f"end_{span}", second // span
        covered = second // span * span
