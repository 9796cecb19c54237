"""Finding a record's title in a free-text reference."""

from itertools import pairwise, product
from typing import NamedTuple

from rapidfuzz import fuzz

from agency.catalog.entries import Indexed
from agency.catalog.matching import people, sources, titles
from agency.catalog.matching.weights import Finding
from agency.catalog.matching.wording import Wording
from agency.metadata.text import words


class Span(NamedTuple):
    finding: Finding
    start: int  # in the reference's words
    end: int


def find(said: Wording, entry: Indexed) -> Span | None:
    for held in entry.titles:
        full, main = titles.forms(held)
        for form in filter(None, dict.fromkeys([full, main])):
            ratio, start, end = _locate(said.words, form)
            if ratio >= titles.SIMILAR and (found := _grade(said, form, full, start, end)):
                return Span(found, start, end)
        if span := _cut_off(said, full.split()):
            return span
    return None


def _locate(cited: list[str], form: str) -> tuple[float, int, int]:
    text = " ".join(cited)
    if (at := f" {text} ".find(f" {form} ")) >= 0:
        start = text.count(" ", 0, at)
        return 100, start, start + form.count(" ") + 1
    if len(form) > len(text):
        return 0, 0, 0
    if not (near := fuzz.partial_ratio_alignment(form, text, score_cutoff=titles.SIMILAR - 6)):
        return 0, 0, 0
    first, last = text.count(" ", 0, near.dest_start), text.count(" ", 0, near.dest_end) + 1
    starts = range(max(first - 1, 0), min(first + 2, len(cited)))
    ends = range(max(last - 2, 1), min(last + 2, len(cited)) + 1)
    squeezed = form.replace(" ", "")
    return max((fuzz.ratio(squeezed, "".join(cited[a:b])), a, b) for a, b in product(starts, ends))


def _grade(said: Wording, form: str, full: str, start: int, end: int) -> Finding | None:
    clause_end = min(place for place in said.breaks if place >= end)
    around = said.words[max(start - 2, 0) : clause_end + 2]
    if titles.SEQUELS.intersection(around) != titles.SEQUELS.intersection(full.split()):
        return Finding.TITLE_DIFFERS
    if titles.are_other_parts(" ".join(said.words[start:clause_end]), full):
        return Finding.TITLE_DIFFERS
    opens = start in said.breaks or len(said.words[start - 1]) < 3
    closes = end in said.breaks or not said.words[end].isalpha()
    if opens and closes:
        is_same = form == full and titles.is_same(" ".join(said.words[start:end]), form)
        return titles.same(form) if is_same else Finding.TITLE_SIMILAR
    is_long = len(form) > 40 or (len(form) > 24 and (opens or closes))
    return Finding.TITLE_SIMILAR if is_long else None


def _cut_off(said: Wording, title: list[str]) -> Span | None:
    """A reference list that was split at the wrong places leaves the start or end of a title."""
    cited = said.words
    for size in range(min(len(title), len(cited)) - 1, 0, -1):
        if size > 3 and cited[-size:] == title[:size] and len(cited) - size in said.breaks:
            return Span(Finding.TITLE_SIMILAR, len(cited) - size, len(cited))
        if cited[:size] == title[-size:] and size in said.breaks and '"' in said.text[:200]:
            return Span(Finding.TITLE_SIMILAR, 0, size)
    return None


def has_other(said: Wording, entry: Indexed, unexplained: tuple[str, ...], least: int) -> bool:
    """Whether a clause is left that is no name, source or number, and so must be a title."""
    known = {word for name in entry.surnames for word in people.surname(name)}
    known.update(words(entry.given), *(sources.source(each).full for each in entry.sources))
    left = {word for word in unexplained if word.isalpha() and len(word) > 2} - known
    if any(not left.isdisjoint(words(quoted)) for quoted in said.text.split('"')[1::2]):
        return True
    clauses = (said.words[a:b] for a, b in pairwise(sorted(said.breaks)))
    return any(
        len(left.intersection(clause)) >= least and not sources.names_meeting(clause)
        for clause in clauses
    )
