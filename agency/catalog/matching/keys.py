"""The keys that lead from a citation to its candidates.

Each joins three fields or so, which keeps it selective at any size, and each field is missing
from some key, so that one wrong field hides nothing. The high half of a key hashes what a
deposit's records tend to share, so that a build writes to few pages of the index.
"""

import struct
from collections.abc import Collection
from zlib import crc32

from agency.catalog.entries import Indexed
from agency.catalog.matching import numbers, people, sources, titles
from agency.identifiers import doi

OPENING = 28  # the letters of a title that its key is made of

# Found by their DOI alone: they repeat the title and authors of what is really cited.
_UNCITED = frozenset(["component", "peer_review", "journal", "journal_volume", "journal_issue"])


def _key(shared: str, own: str) -> int:
    return (crc32(shared.encode()) - 2**31) << 32 | crc32(own.encode())


def place(signature: str, volume_or_year: str | int, page: str) -> int:
    return _key(f"p {signature} {volume_or_year}", page)


def exact(signature: str, volume_or_year: str | int, page: str, surname: str) -> int:
    return _key(f"p {signature} {volume_or_year}", f"{page} {surname}")


def author_page(year: int, surname: str, page: str) -> int:
    return _key(f"a {year}", f"{surname} {page}")


def author_source(signature: str, year: int, surname: str) -> int:
    return _key(f"s {signature} {year}", surname)


def title(form: str) -> int:
    opening = form.replace(" ", "")[:OPENING]
    return _key(f"t {opening[:2]}", opening)


def in_book(isbn: str, page_or_surname: str = "") -> int:
    return _key(f"b {isbn}", page_or_surname)


def issn(number: str) -> int:
    """Only references wait under this one, for the first record of a journal."""
    return _key("i", number)


def name(cited_doi: str) -> int:
    """Only references wait under this one: the directory finds a DOI."""
    return _key(f"d {doi.prefix(cited_doi)}", doi.key(cited_doi))


def of(entry: Indexed) -> set[int]:
    if entry.kind in _UNCITED:
        return set()
    found = _of_titles(entry)
    pages, volume = numbers.pages(entry), numbers.number(entry.volume)
    held = people.surname(entry.surnames[0]) if entry.surnames else ()
    surnames = [people.sound(word) for word in held[-1:]]
    for signature in sources.signatures(entry.sources):
        for when in (volume,) if volume else entry.years:
            found.update([place(signature, when, page) for page in pages])
            found.update([exact(signature, when, p, s) for p in pages for s in surnames])
        for surname in surnames:
            found.update([author_source(signature, year, surname) for year in entry.years])
    for surname in surnames:
        found.update([author_page(year, surname, page) for year in entry.years for page in pages])
    for isbn in entry.isbns:
        parts = [*pages, *surnames, f"#{numbers.number(entry.component_number)}"]
        found.update(
            [in_book(isbn, part) for part in ([""] if entry.is_whole else parts) if part != "#"]
        )
    return found


def _of_titles(entry: Indexed) -> set[int]:
    forms = ["".join(titles.significant(each[: 5 * OPENING])) for each in entry.titles]
    if entry.subtitle or entry.is_whole:
        forms.append(titles.forms(entry.title)[1])
    return {title(form) for form in forms if form}


def pack(found: Collection[int]) -> bytes:
    return struct.pack(f"<{len(found)}q", *found)


def unpack(packed: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(packed) // 8}q", packed)
