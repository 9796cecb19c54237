"""A citation as its author typed it.

It is never parsed into fields, for there are too many styles. A candidate's own title, source
and numbers are looked for in it, and what they leave unexplained counts against the candidate.
"""

import re
from collections.abc import Iterator
from itertools import product

from agency.catalog.entries import Indexed
from agency.catalog.matching import keys, numbers, people, sources, title_search, wording
from agency.catalog.matching.weights import Finding
from agency.metadata.text import words

_EDITION = re.compile(r"\b(\w+) (?:ed|edn|edition)\b")
_EDITED = re.compile(r"\bin\b.*\b(?:eds?|editors?)\b")
_IN = re.compile(r"""[.,"?] ?in[: ]""")
_DRAFT = re.compile(
    r"\b(?:(?:working|discussion) papers?|mimeo|unpublished|manuscript|submitted|tech\w* rep\w*)\b"
)
# These have an identifier of their own.
_OTHER_WORK = re.compile(
    r"\b(?:arxiv|biorxiv|medrxiv|ssrn|corr|preprint|thesis|dissertation|replication data)\b"
)
_MAX_OPENINGS = 40


class FreeText:
    def __init__(self, text: str) -> None:
        self.said = wording.Wording(text)

    def first_keys(self) -> list[int]:
        """A title may start after any punctuation, and a very short one ends at some."""
        said, found = self.said, []
        for start in sorted(said.breaks)[:-1]:
            opening = ""
            for end, word in enumerate(said.words[start:], start + 1):
                opening += word
                if end in said.breaks and (len(opening) < 3 or not opening.strip("0123456789")):
                    break  # initials, or a number
                if len(opening) > keys.OPENING // 2 or end in said.breaks:
                    found.append(keys.title(opening))
                if len(opening) >= keys.OPENING:
                    break
        return found[-_MAX_OPENINGS:]

    def further_keys(self) -> list[int]:
        said = self.said
        surnames = [people.sound(word) for word in said.author.words[:3]]
        years = list(dict.fromkeys(said.years(said.words)))[:2]
        figures = [numbers.page(word) for word in said.words if wording.is_figure(word)]
        pages = [first for first, _ in said.ranges[-2:]] or figures[-4:]
        found = [keys.author_page(*each) for each in product(years, surnames, pages)]
        for signature, volume in self._sources():
            found += [keys.place(signature, volume, page) for page in pages if page != volume]
            found += [keys.author_source(signature, *each) for each in product(years, surnames)]
        return found

    def _sources(self) -> Iterator[tuple[str, str]]:
        """The signature of each run of words that could name a source, with the next number."""
        places = [n for n, word in enumerate(self.said.words) if not wording.is_filler(word)]
        kept = [self.said.words[place] for place in places]
        ends = [n for n in range(1, len(kept)) if kept[n - 1].isalpha() and not kept[n].isalpha()]
        for end in ends[-2:]:
            following = kept[end : end + 3]
            volume = numbers.number((wording.figures(following) or following)[0])
            for start in range(end - 1, max(end - 10, -1), -1):
                if not kept[start].isalpha():
                    break
                after_break = any(
                    n in self.said.breaks for n in range(places[start], places[start - 1], -1)
                )
                if after_break or start in (0, end - 1):
                    yield from product(sources.signatures((" ".join(kept[start:end]),)), [volume])

    def compare(self, entry: Indexed) -> list[Finding]:
        said, span = self.said, title_search.find(self.said, entry)
        before, after = (
            (said.words[: span.start], said.words[span.end :]) if span else ([], said.words)
        )
        found = self._authors(entry, before if span else after[:40])
        rest = tuple(word for word in after if not wording.is_filler(word))
        if entry.is_whole:
            found += self._of_whole(entry, before, after)
        else:
            source, rest = sources.find(rest, entry.sources)
            found += self._source(entry, source, rest) if span else [source]
            found += filter(None, self._numbers(entry, after))
        least = 3 if Finding.AUTHOR in found else 2  # words that are taken for another title
        if span:
            found.append(span.finding)
        elif entry.titles and title_search.has_other(said, entry, rest, least):
            found.append(Finding.TITLE_DIFFERS)
        dated = [numbers.compare_year(year, entry) for year in said.years(before + after)]
        return (
            found
            + [f for f in (Finding.YEAR, Finding.YEAR_NEAR, Finding.YEAR_DIFFERS) if f in dated][:1]
        )

    def _authors(self, entry: Indexed, named: list[str]) -> list[Finding]:
        if not (entry.surnames and any(word.isalpha() for word in named)):
            return []
        found = people.compare(self.said.author, entry)
        first, second = (*map(people.surname, entry.surnames[:2]), ())[:2]
        if found in ([], [Finding.AUTHOR_DIFFERS], [Finding.COAUTHOR]):
            if first and people.is_among(first, tuple(named)):
                return [Finding.COAUTHOR if people.is_common(first) else Finding.AUTHOR_SIMILAR]
        elif (
            found[0] is Finding.COMMON_AUTHOR
            and second
            and second != first
            and people.is_among(second, tuple(named))
        ):
            found[0] = Finding.AUTHOR  # two surnames together are rare enough
        return found

    def _source(self, entry: Indexed, source: Finding, rest: tuple[str, ...]) -> list[Finding]:
        """What the words after a matching title say of where the work appeared."""
        tail = " ".join(rest)
        if _OTHER_WORK.search(tail) and source is not Finding.SOURCE:
            return [Finding.SOURCE_DIFFERS, Finding.OTHER_VERSION]
        if source is not Finding.SOURCE_DIFFERS:
            return [source]
        if _DRAFT.search(tail) and not wording.figures(rest):
            return [Finding.DRAFT]
        if entry.kind != "journal_article" and (
            sources.names_meeting(rest) or _IN.search(self.said.text)
        ):
            return [Finding.MEETING_UNKNOWN]
        named = [word for word in rest if word.isalpha() and len(word) > 2]
        own = {word for title in entry.sources for word in words(title)}
        return [] if own.issuperset(named) else [source]

    def _of_whole(self, entry: Indexed, before: list[str], after: list[str]) -> Iterator[Finding]:
        said, tail = self.said, " ".join(after)
        if any(isbn in said.text.replace("-", "") for isbn in entry.isbns):
            yield Finding.SOURCE
        edition = numbers.number(found[1]) if (found := _EDITION.search(tail)) else ""
        if entry.edition and edition.isdigit():
            is_same = edition == numbers.number(entry.edition)
            yield Finding.EDITION if is_same else Finding.EDITION_DIFFERS
        is_draft = bool(_DRAFT.search(tail) or _OTHER_WORK.search(tail))
        if (
            any(first in after and first not in numbers.pages(entry) for first, _ in said.ranges)
            or (len(before) > 3 and _EDITED.search(said.text))
            or (entry.kind != "proceedings" and sources.names_meeting(after))
            or (entry.kind == "book" and is_draft)
            or (entry.kind == "posted_content" and not is_draft and len(wording.figures(after)) > 1)
        ):
            yield from (Finding.OTHER_VERSION, Finding.SOURCE_DIFFERS)

    def _numbers(self, entry: Indexed, tail: list[str]) -> Iterator[Finding | None]:
        """Each number in the text may stand for one field."""
        left = [numbers.page(word) for word in tail if wording.is_figure(word)]
        ranges = dict(pair for pair in self.said.ranges if _take(left, pair[0]))
        for last in ranges.values():
            _take(left, last)
        volume = numbers.number(entry.volume)
        roman = [numbers.number(w) for w in tail if len(w) > 1 and numbers.ROMAN.fullmatch(w)]
        has_volume = bool(volume) and (_take(left, volume) or volume in roman)
        page = next((p for p in numbers.pages(entry)[::-1] if p in ranges or _take(left, p)), "")
        if entry.issue and _take(left, numbers.number(entry.issue)):
            yield Finding.ISSUE
        own = {word for title in entry.sources for word in words(title)}
        left = [each for each in left if each not in own and not wording.is_year(each)]
        if volume and (has_volume or left):
            yield Finding.VOLUME if has_volume else Finding.VOLUME_DIFFERS
        if page in ranges:
            yield numbers.compare_last_page(ranges[page], entry)
        # A lone further number may be the issue, and the first of several is the volume.
        unexplained = left[(not has_volume) + (len(left) == 1 and len(left[0]) < 3) :]
        if page := page or next(reversed([*unexplained, *ranges]), ""):
            yield numbers.compare_page(page, entry)


def _take(left: list[str], wanted: str) -> bool:
    if is_there := wanted in left:
        left.remove(wanted)
    return is_there
