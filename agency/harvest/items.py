"""The build's step for harvesters: stamp what has changed, and file it under its sets."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from agency.clock import now
from agency.directory import writing
from agency.directory.names import Held
from agency.harvest import defaults, sets, sizes, stamps
from agency.storage.bulk import among, insert_rows
from agency.storage.tables.directory import dois
from agency.storage.tables.harvest import harvest_items, harvest_members


class Item(NamedTuple):
    doi_id: int
    stamp: int
    # The rest decides all that a harvester sees.
    version: int
    urn: str | None
    deleted: bool
    sets: str
    opens_on: str | None


def update(connection: Connection, changed: Sequence[Held]) -> None:
    """Call it only from a build whose start is committed: see `stamps`."""
    stamp, today = stamps.take_next(connection), _today()
    stored = _stored(connection, changed)
    items: list[Item] = []
    for held, its_defaults in zip(changed, defaults.of(connection, changed), strict=True):
        old, deleted = stored.get(held.id), held.state != "active"
        if old and deleted:  # it stays in its sets, whose harvesters must learn that it is gone
            item = old._replace(stamp=stamp, deleted=True, opens_on=None)
        else:
            placing = sets.place(held.record, its_defaults, today)
            item = Item(held.id, stamp, held.version, held.urn, deleted, *placing)
        if not old or old[2:] != item[2:]:
            items.append(item)
            stamp += 1
    outdated = [stored[item.doi_id] for item in items if item.doi_id in stored]
    _remove(connection, outdated)
    _add(connection, items)
    changes = _counted(items)
    changes.subtract(_counted(outdated))
    sizes.adjust(connection, changes)


def mark_opened(connection: Connection) -> None:
    """Tell the build of the records whose embargo has ended: no deposit will."""
    opened = select(harvest_items.c.doi_id).where(harvest_items.c.opens_on <= _today())
    writing.mark_changed(connection, dois.c.id.in_(opened))


def _today() -> str:
    return now().date().isoformat()


def _stored(connection: Connection, changed: Sequence[Held]) -> dict[int, Item]:
    these = among(connection, harvest_items.c.doi_id, (held.id for held in changed))
    rows = connection.execute(select(harvest_items).where(these)).all()
    return {row[0]: Item(*row) for row in rows}


def _remove(connection: Connection, items: Sequence[Item]) -> None:
    by_spec = defaultdict(list)
    for item in items:
        for spec in sets.selecting(item.sets):
            by_spec[spec].append(item.stamp)
    for spec, leaving in by_spec.items():
        these = among(connection, harvest_members.c.stamp, leaving)
        connection.execute(harvest_members.delete().filter_by(spec=spec).where(these))
    if items:
        these = among(connection, harvest_items.c.doi_id, (item.doi_id for item in items))
        connection.execute(harvest_items.delete().where(these))


def _add(connection: Connection, items: Sequence[Item]) -> None:
    members = [(spec, i.stamp, i.doi_id) for i in items for spec in sets.selecting(i.sets)]
    insert_rows(connection, harvest_items, Item._fields, items)
    insert_rows(connection, harvest_members, ("spec", "stamp", "doi_id"), members)


def _counted(items: Sequence[Item]) -> Counter[tuple[str, int]]:
    return Counter((item.sets, item.stamp // stamps.SECOND) for item in items)
