"""Which titles and ISSNs belong together, so that a renamed journal is found by either title."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import Connection, select

from agency.catalog.entries import Indexed
from agency.catalog.matching import sources
from agency.storage.bulk import among, upsert
from agency.storage.database import digest
from agency.storage.tables.catalog import journal_titles

_KEPT = 8  # titles and ISSNs of one journal

Cited = tuple[tuple[str, ...], tuple[str, ...]]  # titles and ISSNs


class Journal(NamedTuple):
    titles: tuple[str, ...]
    issns: tuple[str, ...]


UNKNOWN = Journal((), ())


@lru_cache(4096)
def _key(title: str) -> int:
    return digest("".join(sources.source(title).full))


def update(connection: Connection, old: Iterable[Indexed], new: Iterable[Indexed]) -> set[str]:
    """Returns the ISSNs that have gained records."""
    counts, titles = Counter[tuple[str, int]](), {}
    change = Counter(map(_cited, new))
    change.subtract(map(_cited, old))
    for (names, issns), count in change.items():
        for issn in issns:
            for key, title in {_key(name): name for name in names}.items():
                counts[issn, key] += count
                titles[key] = title
    rows = [
        {"issn": issn, "key": key, "title": titles[key], "records": count}
        for (issn, key), count in counts.items()
        if count
    ]
    if rows:
        insert, table = upsert(connection, journal_titles), journal_titles
        total = {"records": table.c.records + insert.excluded.records}
        connection.execute(
            insert.on_conflict_do_update(index_elements=table.primary_key, set_=total), rows
        )
    if fewer := {issn for (issn, _), count in counts.items() if count < 0}:
        unused = among(connection, journal_titles.c.issn, fewer) & (journal_titles.c.records <= 0)
        connection.execute(journal_titles.delete().where(unused))
    return {issn for (issn, _), count in counts.items() if count > 0}


def _cited(entry: Indexed) -> Cited:
    if entry.kind == "journal_article":
        return entry.sources, entry.issns
    return ((entry.series,) if entry.series else ()), entry.issns


def known(connection: Connection, cited: Collection[Cited]) -> dict[Cited, Journal]:
    if not cited:
        return {}
    table = journal_titles.c
    titled = among(connection, table.key, {_key(title) for titles, _ in cited for title in titles})
    issns_of: dict[int, list[str]] = {}
    for key, issn in connection.execute(select(table.key, table.issn).where(titled)).all():
        issns_of.setdefault(key, []).append(issn)
    issns = {
        each: (*each[1], *(n for title in each[0] for n in issns_of.get(_key(title), ())))[:_KEPT]
        for each in cited
    }
    numbered = among(connection, table.issn, {n for each in issns.values() for n in each})
    titles_of: dict[str, list[str]] = {}
    for issn, title in connection.execute(select(table.issn, table.title).where(numbered)).all():
        titles_of.setdefault(issn, []).append(title)
    return {
        each: Journal(tuple(sorted({t for n in own for t in titles_of.get(n, ())}))[:_KEPT], own)
        for each, own in issns.items()
        if own
    }
