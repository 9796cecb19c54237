"""The words of a free-text reference, and what can be told of them without knowing the work."""

import html
import re
from collections.abc import Iterable

from anyascii import anyascii

from agency.catalog.matching import numbers, people, sources, titles

_MAX_WORDS = 300

_NOISE = re.compile(
    r"^\s*(?:\[\w{1,8}\]|\(?\d{1,3}[.)])\s*|</?[a-z]+>|(?:https?://|doi:\s*|\b10\.\d{4,}/)\S+|"
    r"\b(?:pmid|pmcid|accessed|retrieved|epub)\b[^.]*|\[[JCMDR]\]",
    re.IGNORECASE,
)
_GLUED = re.compile(r"(?<=[a-z]{2})(?=(?:19|20)\d\d\b)|\b(?:pp?|vol|no)(?=\d)")
_TOKEN = re.compile(r"([a-z0-9]+)([^a-z0-9]*)")
_BREAK = re.compile(r"""[.,:;?!"()\[\]*/]|\s[-']|[-']\s|--""")
_RANGE = re.compile(r"(?<![\w-])(?<!\d\.)([a-z]{0,2}\d+) ?-+ ?([a-z]{0,2}\d+)\b")
_PAGE_IN_ARTICLE = re.compile(r"\b(\d+)[:-]1 ?-+ ?\1[:-]\d+")  # 12:1-12:30 is article 12
_YEAR = re.compile(r"((?:1[5-9]|20)\d\d)[a-f]?")
_SHORT_YEAR = re.compile(r"(?<=[a-z]) ?'(\d\d)\b")
_ORDINAL = re.compile(r"\d+(?:st|nd|rd|th)")
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|"
    r"sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_DAYS = re.compile(
    rf"\b{_MONTH}\.? \d\d?(?: ?-+ ?\d\d?)?(?=[;)]|,? \d{{4}}\b(?!-)| ?- ?{_MONTH})|"
    rf"(?<![\w:-])(?<!p\. )\d\d?(?: ?-+ ?\d\d?)? {_MONTH}\b"
)
_LABEL = re.compile(
    rf"{_MONTH}|vol|volume|no|issue|pp?|pages?|art|article|et|al|eds?|editors?|edn|edition|"
    r"suppl|doi|forthcoming|press|online|published|appear"
)


class Wording:
    def __init__(self, reference: str) -> None:
        text = anyascii(_NOISE.sub(". ", html.unescape(reference))).lower().lstrip(". ")
        text = _SHORT_YEAR.sub(_full_year, _GLUED.sub(" ", text))
        self.text = _PAGE_IN_ARTICLE.sub(r"\1", _DAYS.sub(" ", text))
        self.words: list[str] = []
        self.breaks = {0}  # the places in `words` that follow punctuation or a year
        for word, after in _TOKEN.findall(self.text)[:_MAX_WORDS]:
            if word not in titles.FILLERS:
                self.words.append(word)
            if _BREAK.search(after) or is_year(word) or word == "al":
                self.breaks.add(len(self.words))
        self.breaks.add(len(self.words))
        self.ranges = [(numbers.page(a), numbers.page(b)) for a, b in _RANGE.findall(self.text)]
        self.author = _first_author(self.text)

    def years(self, among: Iterable[str]) -> list[int]:
        """A page may look like a year, and counts as one only where there is no other."""
        found = [int(year[1]) for year in map(_YEAR.fullmatch, among) if year]
        pages = {page for pair in self.ranges for page in pair}
        return [year for year in found if str(year) not in pages] or found


def _full_year(short: re.Match[str]) -> str:
    return f" {19 if short[1] > '50' else 20}{short[1]}"


def _first_author(text: str) -> people.Author:
    """The words up to the first comma or so, and the initials that follow them."""
    name: list[str] = []
    initials: list[str] = []
    closed = False
    for word, after in _TOKEN.findall(text[:120]):
        if not word.isalpha() or word in ("and", "et") or (closed and len(word) > 1):
            break
        (name if len(word) > 1 else initials).append(word)
        if name and initials and ("," in after or "&" in after):
            break
        closed = closed or bool(name and _BREAK.search(after))
        if closed and len(name) > 1:
            break
    return people.Author(tuple(name[:8]), tuple(initials))


def is_year(word: str) -> bool:
    return bool(_YEAR.fullmatch(word))


def is_filler(word: str) -> bool:
    return word in sources.FILLERS or bool(_LABEL.fullmatch(word))


def is_figure(word: str) -> bool:
    return not (word.isalpha() or _ORDINAL.fullmatch(word))


def figures(among: Iterable[str]) -> list[str]:
    """What could be a volume, issue or page."""
    return [numbers.page(word) for word in among if is_figure(word) and not is_year(word)]
