"""From the findings on each candidate to an answer."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from agency.catalog.entries import Indexed
from agency.catalog.matching.weights import AGAINST, CERTAIN, ENOUGH, LEAD, WEIGHTS, Finding

Status = Literal["resolved", "ambiguous", "unresolved", "malformed"]

_TITLED = frozenset([Finding.TITLE, Finding.SHORT_TITLE, Finding.TITLE_SIMILAR])
_PLACED = frozenset([Finding.PAGE, Finding.COMPONENT])
# However common the surname, a rival would have to stand on the very same page.
_PINNED = frozenset([Finding.SOURCE, Finding.VOLUME, Finding.PAGE, Finding.COMMON_AUTHOR])
_IN_FULL = (
    {Finding.SOURCE},
    {Finding.VOLUME},
    {Finding.YEAR},
    {Finding.PAGE, Finding.PAGE_ONE},
    {Finding.AUTHOR, Finding.COMMON_AUTHOR},
)
_IN_BOOK = frozenset([Finding.PAGE_ONE, Finding.VOLUME])
_OFF_YEAR = frozenset([Finding.YEAR_NEAR, Finding.YEAR_DIFFERS])
_DOUBTFUL = AGAINST | {Finding.YEAR_NEAR}


class Verdict(NamedTuple):
    status: Status
    hits: tuple[Indexed, ...] = ()  # the one that is resolved, or those that fit equally
    reason: str = ""
    is_certain: bool = False  # no other record could be a better answer


class Candidate(NamedTuple):
    score: float
    entry: Indexed
    findings: set[Finding]


NO_RECORD = Verdict("unresolved", reason="no record matches")
_TOO_MANY = Verdict("ambiguous", reason="too many records are alike; add the title or more fields")


def weigh(entry: Indexed, findings: Sequence[Finding]) -> Candidate:
    found = set(findings)
    if Finding.VOLUME in found and Finding.YEAR in found:
        found.add(Finding.VOLUME_AND_YEAR)
    if found.isdisjoint(_PLACED):
        titled = not found.isdisjoint(_TITLED)
        # A preprint, a reprint and a review all bear the title of the work, and often its author.
        elsewhere = Finding.SOURCE_DIFFERS in found or (
            Finding.YEAR_DIFFERS in found and Finding.SOURCE not in found
        )
        if titled and elsewhere and Finding.VOLUME not in found:
            found.add(Finding.OTHER_VERSION)
        unsure = not titled or Finding.MEETING_UNKNOWN in found
        if entry.kind == "conference_paper" and unsure and not found.isdisjoint(_OFF_YEAR):
            found.add(Finding.OTHER_MEETING)
        if entry.kind == "book_chapter" and not titled and found.isdisjoint(_IN_BOOK):
            found.add(Finding.PART_OF_IT)
    return Candidate(sum([WEIGHTS[finding] for finding in found]), entry, found)


def decide(candidates: list[Candidate], crowded: bool) -> Verdict:
    """`crowded` says that some key had too many records to fetch, so a rival may be unseen."""
    if not candidates:
        return _TOO_MANY if crowded else NO_RECORD
    if len(candidates) > 1:
        candidates.sort(key=lambda each: (-each.score, each.entry.id))
    best = candidates[0]
    rivals = [each for each in candidates if best.score - each.score < LEAD]
    faultless = best.findings.isdisjoint(AGAINST)
    if len(rivals) > 1 and (best.score >= ENOUGH or (faultless and best.score >= ENOUGH - LEAD)):
        reason = f"{len(rivals)} records match; {_advice(rivals)}"
        return Verdict("ambiguous", tuple(each.entry for each in rivals), reason)
    if best.score < ENOUGH:
        return _TOO_MANY if crowded and faultless else _unresolved(best)
    if crowded and not faultless and best.findings.isdisjoint(_TITLED | _PLACED):
        return _TOO_MANY
    is_certain = faultless and (best.score >= CERTAIN or best.findings >= _PINNED)
    return Verdict("resolved", (best.entry,), "", is_certain)


def fits_in_full(candidate: Candidate) -> bool:
    """Other issues may have its equal, but that is then under the same key."""
    found = candidate.findings
    return found.isdisjoint(AGAINST) and all(found & either for either in _IN_FULL)


def _unresolved(best: Candidate) -> Verdict:
    if best.score < ENOUGH / 4:
        return NO_RECORD
    if against := [finding for finding in Finding if finding in best.findings & _DOUBTFUL]:
        return Verdict("unresolved", reason=f"in the nearest record {' and '.join(against)}")
    return Verdict("unresolved", reason="too little is given to be sure; add the page or title")


def _advice(rivals: list[Candidate]) -> str:
    for field, label, given in (
        ("first_page", "first page", {Finding.PAGE, Finding.PAGE_ONE}),
        ("volume", "volume", {Finding.VOLUME}),
        ("issue", "issue", {Finding.ISSUE}),
        ("years", "year", {Finding.YEAR}),
        ("surnames", "author", {Finding.AUTHOR, Finding.COMMON_AUTHOR}),
        ("title", "title", _TITLED),
    ):
        differs = len({getattr(each.entry, field) for each in rivals}) > 1
        if differs and rivals[0].findings.isdisjoint(given):
            return f"add the {label}"
    return "nothing given tells them apart"
