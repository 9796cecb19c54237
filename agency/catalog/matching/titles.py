"""The titles of works."""

import re
from functools import lru_cache

from rapidfuzz import fuzz

from agency.catalog.entries import Entry
from agency.catalog.matching.weights import Finding
from agency.metadata.text import words

OPENING = 5  # the words of a title that its key is made of
SAME, SIMILAR = 94, 84  # per cent

FILLERS = frozenset(["a", "an", "and", "the", "of", "in", "on", "for", "to", "s"])
# One such word makes another work of an otherwise equal title.
SEQUELS = frozenset(
    "comment comments reply rejoinder response erratum errata corrigendum correction "  # noqa: SIM905
    "retraction addendum revisited".split()
)
_NUMERALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_SUBTITLE = re.compile(r"[:?]|\.\s|\s[-–]\s|—")
_TAG = re.compile(r"</?[a-zA-Z][\w:]*>")
_SHORT = 20  # letters


def significant(title: str) -> list[str]:
    if "<" in title:
        title = _TAG.sub("", title)
    return [word for word in words(title) if word not in FILLERS]


@lru_cache(4096)
def forms(title: str) -> tuple[str, str]:
    """With and without its subtitle."""
    return " ".join(significant(title)), " ".join(significant(_SUBTITLE.split(title)[0]))


def same(title: str) -> Finding:
    return Finding.TITLE if len(title) >= _SHORT else Finding.SHORT_TITLE


def numerals(title: str) -> set[str]:
    return {_NUMERALS.get(w, w) for w in title.split() if w.isdigit() or w in _NUMERALS}


def compare(cited: str, entry: Entry) -> Finding | None:
    found = [_compare(forms(cited), forms(held)) for held in entry.titles]
    best = (Finding.TITLE, Finding.SHORT_TITLE, Finding.TITLE_SIMILAR, Finding.TITLE_DIFFERS)
    return next((finding for finding in best if finding in found), None)


def _compare(cited: tuple[str, str], held: tuple[str, str]) -> Finding | None:
    (a, a_main), (b, b_main) = cited, held
    if not (a and b):
        return None
    if a.replace(" ", "") == b.replace(" ", ""):
        return same(b)
    if SEQUELS.intersection(a.split()) != SEQUELS.intersection(b.split()):
        return Finding.TITLE_DIFFERS
    if numerals(a) - numerals(b) and numerals(b) - numerals(a):
        return Finding.TITLE_DIFFERS
    if (ratio := fuzz.ratio(a, b)) >= SAME and numerals(a) == numerals(b):
        return same(b)
    if ratio >= SIMILAR or max(fuzz.ratio(a_main, b), fuzz.ratio(a, b_main)) >= SAME:
        return Finding.TITLE_SIMILAR
    return Finding.TITLE_DIFFERS
