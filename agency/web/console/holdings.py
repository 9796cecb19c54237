"""The DOIs that a login owns: in order from the directory, or by words from the last build."""

from collections.abc import Iterator

from sqlalchemy import Connection, select

from agency.accounts.actor import Actor
from agency.catalog import search
from agency.directory import names
from agency.directory.names import Held
from agency.identifiers import doi, urn
from agency.storage.tables.directory import dois

_LAST_CHARACTER = "\U0010ffff"


def find(connection: Connection, actor: Actor, text: str, after: str, limit: int) -> search.Page:
    if urn.is_urn(text):
        held = names.find(connection, text)
        return search.Page(
            [held] if held and actor.owns(held.registrant_id, held.doi) else [], None
        )
    if text and not doi.bare(text).startswith("10."):
        return _by_words(connection, actor, text, after, limit)
    found = in_order(connection, actor, doi.key(doi.bare(text)), after, limit + 1)
    return search.Page(found[:limit], doi.key(found[limit - 1].doi) if found[limit:] else None)


def in_order(
    connection: Connection, actor: Actor, start: str, after: str, limit: int
) -> list[Held]:
    """Those whose key begins with `start`, and comes after the key `after`."""
    query = select(dois.c.id).order_by(dois.c.key)
    if not actor.is_staff:
        query = query.filter_by(registrant_id=actor.registrant_id)
    ids: list[int] = []
    for first in _starts(actor, start):
        lower = dois.c.key > after if after >= first else dois.c.key >= first
        within = query.where(lower, dois.c.key < first + _LAST_CHARACTER)
        ids += connection.scalars(within.limit(limit - len(ids)))
    return sorted(names.by_ids(connection, ids), key=lambda held: doi.key(held.doi))


def _starts(actor: Actor, start: str) -> Iterator[str]:
    """One range of the index for each prefix, so that no name outside them is passed over."""
    for own in [""] if actor.prefixes is None else sorted(f"{p}/" for p in actor.prefixes):
        if own.startswith(start) or start.startswith(own):
            yield max(own, start)


def _by_words(
    connection: Connection, actor: Actor, text: str, after: str, limit: int
) -> search.Page:
    filters = search.Filters(registrant_id=actor.registrant_id)
    pages = [
        search.search(connection, text, filters._replace(prefix=prefix), limit, after or None)
        for prefix in actor.prefixes or [""]
    ]
    # Below the highest cursor, some prefix has matches that are not read yet.
    floor = max(int(page.cursor or 0) for page in pages)
    found = [h for page in pages for h in page.found if actor.owns(h.registrant_id, h.doi)]
    found = sorted((held for held in found if held.id >= floor), key=lambda held: -held.id)
    last = found[limit - 1].id if found[limit:] else floor
    return search.Page(found[:limit], str(last) if last else None)
