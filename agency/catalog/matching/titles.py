"""The titles of works."""

import re
from functools import lru_cache

from rapidfuzz import fuzz

from agency.catalog.entries import Indexed
from agency.catalog.matching.weights import Finding
from agency.metadata.text import words

SAME, SIMILAR = 94, 84  # per cent

FILLERS = frozenset(["a", "an", "and", "the", "of", "in", "on", "for", "to", "s"])
# One such word makes another work of an otherwise equal title.
SEQUELS = frozenset(
    "comment comments reply rejoinder response erratum errata corrigendum correction "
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


def is_same(a: str, b: str) -> bool:
    """But for slips of the pen. A word added or replaced makes two titles only similar."""
    if a.replace(" ", "") == b.replace(" ", ""):
        return True
    own, other = {*a.split()} - {*b.split()}, {*b.split()} - {*a.split()}
    if fuzz.ratio(a, b) < SAME or _numerals(a) != _numerals(b):
        return False
    return all(len(word) < 4 or fuzz.partial_ratio(word, b) >= 75 for word in own) and all(
        len(word) < 4 or fuzz.partial_ratio(word, a) >= 75 for word in other
    )


def are_other_parts(a: str, b: str) -> bool:
    """As with part I and part II, or the figures for 2018 and those for 2019."""
    return bool(_numerals(a) - _numerals(b) and _numerals(b) - _numerals(a))


def _numerals(title: str) -> set[str]:
    return {_NUMERALS.get(w, w[-2:]) for w in title.split() if w.isdigit() or w in _NUMERALS}


def compare(cited: str, entry: Indexed) -> Finding | None:
    found = [_compare(forms(cited), forms(held)) for held in entry.titles]
    best = (Finding.TITLE, Finding.SHORT_TITLE, Finding.TITLE_SIMILAR, Finding.TITLE_DIFFERS)
    return next((finding for finding in best if finding in found), None)


def _compare(cited: tuple[str, str], held: tuple[str, str]) -> Finding | None:
    (a, a_main), (b, b_main) = cited, held
    if not (a and b):
        return None
    if is_same(a, b):
        return same(b)
    if SEQUELS.intersection(a.split()) != SEQUELS.intersection(b.split()):
        return Finding.TITLE_DIFFERS
    if are_other_parts(a, b):
        return Finding.TITLE_DIFFERS
    if fuzz.ratio(a, b) >= SIMILAR or max(fuzz.ratio(a_main, b), fuzz.ratio(a, b_main)) >= SAME:
        return Finding.TITLE_SIMILAR
    return Finding.TITLE_DIFFERS
