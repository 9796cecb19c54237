"""A citation as its author typed it.

It is never parsed into fields, for there are too many styles. A candidate's own title, source
and numbers are looked for in it, and what they leave unexplained counts against the candidate.
"""

import html
import re
from collections.abc import Iterator
from itertools import pairwise, product

from anyascii import anyascii
from rapidfuzz import fuzz

from agency.catalog.entries import Entry
from agency.catalog.matching import keys, numbers, people, sources, titles
from agency.catalog.matching.weights import Finding
from agency.metadata.text import words

_NOISE = re.compile(
    r"^\s*(?:\[\w{1,8}\]|\(?\d{1,3}[.)])\s*|</?[a-z]+>|(?:https?://|doi:\s*|\b10\.\d{4,}/)\S+|"
    r"\b(?:pmid|pmcid|accessed|retrieved|epub)\b[^.]*",
    re.IGNORECASE,
)
_GLUED = re.compile(r"(?<=[a-z]{2})(?=(?:19|20)\d\d\b)|\b(?:pp?|vol|no)(?=\d)")
_TOKEN = re.compile(r"([a-z0-9]+)([^a-z0-9]*)")
_BREAK = re.compile(r"""[.,:;?!"()\[\]*]|\s[-']|[-']\s|--""")
_RANGE = re.compile(r"(?<![\w.-])([a-z]{0,2}\d+) ?-+ ?([a-z]{0,2}\d+)\b")
_YEAR = re.compile(r"((?:1[5-9]|20)\d\d)[a-f]?")
_ORDINAL = re.compile(r"\d+(?:st|nd|rd|th)")
_EDITION = re.compile(r"\b(\w+) (?:ed|edn|edition)\b")
_MONTH = (
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:[a-z]*(?:ary|ber)|ch|il|e|y|ust|t)?"
)
_DAYS = re.compile(
    rf"\b{_MONTH}\.? \d\d?(?: ?-+ ?\d\d?)?(?=[;)]|,? \d{{4}}\b(?!-))|"
    rf"(?<![\w:(-])\d\d?(?: ?-+ ?\d\d?)? {_MONTH}\b"
)
_LABELS = re.compile(
    rf"{_MONTH}|vol|volume|no|issue|pp|page|pages|art|article|et|al|eds?|editors?|edn|edition|"
    r"suppl|doi|forthcoming|press|online|published"
)
_UNPUBLISHED = re.compile(
    r"\b(?:arxiv|biorxiv|medrxiv|ssrn|corr|preprint|(?:working|discussion) papers?|mimeo|thesis|"
    r"dissertation|unpublished|manuscript|tech(?:nical)? rep(?:ort)?|replication data)\b"
)
_LONGEST = 300  # words


class FreeText:
    def __init__(self, text: str) -> None:
        text = anyascii(_NOISE.sub(" ", html.unescape(text))).lower()
        self.text = _DAYS.sub(" ", _GLUED.sub(" ", text))
        self.words: list[str] = []
        self.starts = {0}  # the places in `words` that follow punctuation or a year
        for word, after in _TOKEN.findall(self.text)[:_LONGEST]:
            if word not in titles.FILLERS:
                self.words.append(word)
            if _BREAK.search(after) or _YEAR.fullmatch(word) or word == "al":
                self.starts.add(len(self.words))
        self.starts.add(len(self.words))
        self.ranges = [(numbers.page(a), numbers.page(b)) for a, b in _RANGE.findall(self.text)]
        self.author = self._first_author()

    def _first_author(self) -> people.Author:
        """The words up to the first comma or so, and the initials that follow them."""
        name: list[str] = []
        initials: list[str] = []
        closed = False
        for word, after in _TOKEN.findall(self.text[:120]):
            if not word.isalpha() or word in ("and", "et") or (closed and len(word) > 1):
                break
            (name if len(word) > 1 else initials).append(word)
            if name and initials and ("," in after or "&" in after):
                break
            closed = closed or bool(name and _BREAK.search(after))
        return people.Author(tuple(name[:8]), tuple(initials))

    def first_keys(self) -> list[int]:
        """A title may start after any punctuation, and a short one ends at some."""
        found = []
        for start in sorted(self.starts)[:-1]:
            ends = [end for end in range(start + 1, start + titles.OPENING) if end in self.starts]
            for end in (*ends, start + titles.OPENING):
                opening = self.words[start:end]
                if sum(len(word) > 2 for word in opening) * 2 > len(opening) and (
                    len(opening[0]) > 1 or start + 1 not in self.starts
                ):
                    found.append(keys.title(opening))
        return found

    def further_keys(self) -> list[int]:
        surnames = [people.sound(word) for word in self.author.words[:3]]
        years = _years(self.words)[:2]
        figures = _figures(self.words)[-5:]
        pages = [first for first, _ in self.ranges[-2:]] or figures[-3:]
        found = [keys.author_page(*each) for each in product(years, surnames, pages)]
        for signature, volume in self._sources():
            found += [keys.place(signature, volume, page) for page in pages if page]
            found += [keys.author_source(signature, *each) for each in product(years, surnames)]
        return found

    def _sources(self) -> Iterator[tuple[str, str]]:
        """The signature of each run of words that could name a source, with the next number."""
        kept = [(n, w) for n, w in enumerate(self.words) if not _is_filler(w)]
        ends = [i for i in range(1, len(kept)) if kept[i - 1][1].isalpha() > kept[i][1].isalpha()]
        for end in ends[-2:]:
            following = [word for _, word in kept[end : end + 3]]
            volume = numbers.number((_figures(following) or following)[0])
            for start in range(end - 1, max(end - 8, -1), -1):
                if not kept[start][1].isalpha():
                    break
                if kept[start][0] in self.starts or start == end - 1:
                    run = " ".join(word for _, word in kept[start:end])
                    yield from product(sources.signatures((run,)), [volume])

    def compare(self, entry: Entry) -> list[Finding]:
        title, start, end = self._title(entry)
        before, after = self.words[:start], self.words[end:]
        rest = tuple(word for word in (after if title else self.words) if not _is_filler(word))
        found = self._authors(entry, before if title else self.words[:40])
        if entry.is_whole:
            found += self._of_whole(entry, before, after)
        else:
            source, rest = sources.find(rest, entry.sources)
            if source is not Finding.SOURCE_DIFFERS or not title:
                found.append(source)
            elif entry.kind != "journal_article" and self._cites_meeting(rest):
                pass  # meetings go by names that their proceedings never mention
            elif any(word.isalpha() and len(word) > 2 for word in rest):
                found.append(source)
            found += filter(None, self._numbers(entry, after if title else self.words))
            if title and _UNPUBLISHED.search(" ".join(rest)) and entry.kind != "posted_content":
                found.append(Finding.OTHER_VERSION)
        if not title and entry.titles and self._has_title(entry, rest):
            title = Finding.TITLE_DIFFERS
        dated = [numbers.compare_year(year, entry) for year in self._cited_years(before + after)]
        year = next((f for f in (Finding.YEAR, Finding.YEAR_NEAR, *dated) if f in dated), None)
        return found + [finding for finding in (title, year) if finding]

    def _cites_meeting(self, rest: tuple[str, ...]) -> bool:
        return sources.names_meeting(rest) or bool(re.search(r"""[.,"?] ?in[: ]""", self.text))

    def _cited_years(self, outside_title: list[str]) -> list[int]:
        pages = {page for pair in self.ranges for page in pair}
        years = _years(outside_title)
        return [year for year in years if str(year) not in pages] or years

    def _title(self, entry: Entry) -> tuple[Finding | None, int, int]:
        """How the text has the record's title, and from which word to which."""
        for held in entry.titles:
            full, main = titles.forms(held)
            for form in filter(None, dict.fromkeys([full, main])):
                ratio, start, end = self._locate(form)
                if ratio >= titles.SIMILAR and (
                    found := self._grade(form, full, ratio, start, end)
                ):
                    return found, start, end
        return None, 0, 0

    def _locate(self, form: str) -> tuple[float, int, int]:
        text = " ".join(self.words)
        if (at := f" {text} ".find(f" {form} ")) >= 0:
            start = text.count(" ", 0, at)
            return 100, start, start + form.count(" ") + 1
        near = fuzz.partial_ratio_alignment(form, text, score_cutoff=titles.SIMILAR - 6)
        if not near or len(form) > len(text):
            return 0, 0, 0
        first, last = text.count(" ", 0, near.dest_start), text.count(" ", 0, near.dest_end) + 1
        spans = product(range(max(first - 1, 0), first + 2), range(last - 2, last + 3))
        squeezed = form.replace(" ", "")
        return max(
            (fuzz.ratio(squeezed, "".join(self.words[a:b])), a, min(b, len(self.words)))
            for a, b in spans
            if b > 0
        )

    def _grade(self, form: str, full: str, ratio: float, start: int, end: int) -> Finding | None:
        clause_end = min(place for place in self.starts if place >= end)
        cited = self.words[start : clause_end + 2]
        around = self.words[max(start - 2, 0) : clause_end + 2]
        if titles.SEQUELS.intersection(around) != titles.SEQUELS.intersection(full.split()):
            return Finding.TITLE_DIFFERS
        held_numerals = titles.numerals(full)
        if ratio < 100 and held_numerals - (own := titles.numerals(" ".join(cited))) and own:
            return (
                Finding.TITLE_DIFFERS
                if titles.numerals(" ".join(self.words[start:end])) - held_numerals
                else Finding.TITLE_SIMILAR
            )
        opens = start in self.starts or len(self.words[start - 1]) < 3
        closes = end in self.starts or not self.words[end].isalpha()
        if opens and closes:
            is_same = ratio >= titles.SAME and form == full
            return titles.same(form) if is_same else Finding.TITLE_SIMILAR
        is_long = len(form) > 40 or (len(form) > 24 and (opens or closes))
        return Finding.TITLE_SIMILAR if is_long else None

    def _has_title(self, entry: Entry, rest: tuple[str, ...]) -> bool:
        """Whether a clause is left that is no name, source or number: it must be a title."""
        names = {word for name in entry.surnames for word in people.surname(name)}
        names.update(words(entry.given), *(sources.source(each).full for each in entry.sources))
        left = {word for word in rest if word.isalpha() and len(word) > 2} - names
        clauses = (self.words[a:b] for a, b in pairwise(sorted(self.starts)))
        return any(
            len(left.intersection(clause)) > 2
            and names.isdisjoint(clause[-1:])
            or len(left.intersection(clause)) > 3
            for clause in clauses
        )

    def _authors(self, entry: Entry, named: list[str]) -> list[Finding]:
        if not (entry.surnames and any(word.isalpha() for word in named)):
            return []
        found = people.compare(self.author, entry)
        if Finding.AUTHOR_DIFFERS in found or Finding.COAUTHOR in found or not found:
            held = people.surname(entry.surnames[0])
            if held and people.is_among(held, tuple(named)):
                return [Finding.COAUTHOR if people.is_common(held) else Finding.AUTHOR_SIMILAR]
        if Finding.COMMON_AUTHOR in found and any(
            people.is_among(people.surname(other), tuple(named[1:]))
            for other in entry.surnames[1:2]
        ):
            found[0] = Finding.AUTHOR  # two surnames together are rare enough
        return found

    def _of_whole(self, entry: Entry, before: list[str], after: list[str]) -> Iterator[Finding]:
        tail = " ".join(after)
        if any(isbn in self.text.replace("-", "") for isbn in entry.isbns):
            yield Finding.SOURCE
        if entry.edition and (edition := _EDITION.search(tail)):
            if (cited := numbers.number(edition[1])).isdigit():
                is_same = cited == numbers.number(entry.edition)
                yield Finding.EDITION if is_same else Finding.EDITION_DIFFERS
        is_edited = not {"ed", "eds", "editor", "editors"}.isdisjoint(before[6:])
        has_pages = any(
            first in after and first not in numbers.pages(entry) for first, _ in self.ranges
        )
        in_venue = entry.kind != "proceedings" and sources.names_meeting(tuple(after))
        is_draft = entry.kind == "book" and _UNPUBLISHED.search(tail)
        in_journal = (
            entry.kind == "posted_content"
            and len(_figures(after)) > 1
            and not _UNPUBLISHED.search(tail)
        )
        if has_pages or in_venue or is_draft or in_journal or (is_edited and _years(before[:-6])):
            yield Finding.OTHER_VERSION
            yield Finding.SOURCE_DIFFERS

    def _numbers(self, entry: Entry, tail: list[str]) -> Iterator[Finding | None]:
        """Each number in the text may stand for one field."""
        left = [numbers.page(word) for word in tail if _is_figure(word)]
        ranges = [pair for pair in self.ranges if pair[0] in left]
        pages, volume = numbers.pages(entry), numbers.number(entry.volume)
        for first, last in ranges:
            _take(left, first)
            _take(left, last)
        has_volume = bool(volume) and (
            _take(left, volume)
            or any(
                numbers.ROMAN.fullmatch(w) and len(w) > 1 and numbers.number(w) == volume
                for w in tail
            )
        )
        cited = [first for first, _ in ranges]
        page = next((p for p in reversed(pages) if p in cited or _take(left, p)), None)
        if entry.issue and _take(left, numbers.number(entry.issue)):
            yield Finding.ISSUE
        own = {word for title in entry.sources for word in words(title)}
        left = [n for n in left if n not in own and not _YEAR.fullmatch(n)]
        if has_volume:
            yield Finding.VOLUME
        elif volume and left:
            yield Finding.VOLUME_DIFFERS
        if page := page or (cited or (left if has_volume else left[1:]) or [""])[-1]:
            yield numbers.compare_page(page, entry)


def _is_filler(word: str) -> bool:
    return word in sources.FILLERS or bool(_LABELS.fullmatch(word))


def _is_figure(word: str) -> bool:
    return not (word.isalpha() or _ORDINAL.fullmatch(word))


def _years(text: list[str]) -> list[int]:
    return [int(found[1]) for found in map(_YEAR.fullmatch, text) if found]


def _figures(text: list[str]) -> list[str]:
    return [numbers.page(word) for word in text if _is_figure(word) and not _YEAR.fullmatch(word)]


def _take(left: list[str], wanted: str) -> bool:
    if is_there := wanted in left:
        left.remove(wanted)
    return is_there
