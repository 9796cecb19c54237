"""Generated records, skewed as real ones are: a few huge journals, common surnames and words."""

import random
from collections.abc import Iterator
from itertools import accumulate, count, product
from typing import NamedTuple

from stdnum.issn import calc_check_digit

from tests import batches

ISSUE = 25  # articles
CITING = 0.02  # the share of articles that have a reference list
REFERENCES = 20
COMMON_SURNAMES = ["Wang", "Li", "Zhang", "Liu", "Chen", "Smith", "Kim", "Müller", "Garcia"]
COMMON_WORDS = ["the", "of", "in", "and", "for", "with", "analysis", "study", "effects"]

_SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]


class Work(NamedTuple):
    doi: str
    journal: str
    issn: str
    volume: int
    issue: int
    year: int
    page: int
    title: str
    authors: list[str]

    @property
    def piped(self) -> str:
        return f"|{self.journal}|{self.authors[0]}|{self.volume}||{self.page}|{self.year}|||"

    @property
    def free_text(self) -> str:
        who = ", ".join(f"{surname} A" for surname in self.authors)
        return f"{who} ({self.year}). {self.title}. {self.journal} {self.volume}, {self.page}."


class Zipf:
    def __init__(self, chance: random.Random, items: list) -> None:
        self.chance, self.items = chance, items
        self.weights = list(accumulate(1 / (rank + 3) for rank in range(len(items))))

    def draw(self, number: int) -> list:
        return self.chance.choices(self.items, cum_weights=self.weights, k=number)


class Publisher:
    """An endless run of issues. `sample` is an even sample of all that it has published."""

    def __init__(self) -> None:
        self.chance = random.Random(0)
        coined = ["".join(parts) for parts in product(_SYLLABLES, repeat=3)]
        self.chance.shuffle(coined)
        self.words = Zipf(self.chance, COMMON_WORDS + coined[:60_000])
        self.surnames = Zipf(self.chance, COMMON_SURNAMES + [w.title() for w in coined[-100_000:]])
        self.journals = Zipf(self.chance, list(map(self._journal, range(2000))))
        self.published, self.sample = 0, list[Work]()

    def file(self, records: int) -> bytes:
        return batches.batch(*(self.issue(min(ISSUE, records)) for _ in range(0, records, ISSUE)))

    def file_of_size(self, size: int) -> bytes:
        issues, room = [], size - 1000
        while (room := room - len((issue := self.issue(ISSUE)).encode())) > 0:
            issues.append(issue)
        return batches.batch(*issues)

    def issue(self, articles: int) -> str:
        name, issn, issues = self.journals.draw(1)[0]
        volume, issue = divmod(next(issues), 24)
        first_page = 1 if int(issn[3]) % 2 else issue * ISSUE * 10 + 1  # half restart each issue
        place = (name, issn, volume + 1, issue + 1, 1950 + (int(issn[:4]) + volume) % 75)
        works = [self._work(place, first_page + 10 * n) for n in range(articles)]
        numbers = {"volume": volume + 1, "issue": issue + 1, "year": place[-1]}
        return batches.journal(*map(self._article, works), title=name, issns=[issn], **numbers)

    def _journal(self, number: int) -> tuple[str, str, Iterator[int]]:
        digits = f"{number:04}900"
        subject = " ".join(self.chance.sample(self.words.items[10:], self.chance.randint(1, 3)))
        name = f"{self.chance.choice(['Journal of', 'Annals of', 'Review of'])} {subject.title()}"
        return name, digits + calc_check_digit(digits), count()

    def _work(self, place: tuple, page: int) -> Work:
        self.published += 1
        title = " ".join(self.words.draw(self.chance.randint(5, 14))).capitalize()
        authors = self.surnames.draw(self.chance.randint(1, 4))
        work = Work(f"10.5555/{place[1]}.{self.published}", *place, page, title, authors)
        if len(self.sample) < 20_000:
            self.sample.append(work)
        elif (slot := self.chance.randrange(self.published)) < len(self.sample):
            self.sample[slot] = work
        return work

    def _article(self, work: Work) -> str:
        cites = self.chance.random() < CITING
        cited = [self._reference() for _ in range(REFERENCES if cites else 0)]
        return batches.article(
            work.doi,
            title=work.title,
            author=work.authors,
            page=work.page,
            year=work.year,
            after=batches.citations(*cited) if cited else "",
        )

    def _reference(self) -> str:
        """By DOI, by fields or as free text. One in four is to a work that is not held."""
        work = self.chance.choice(self.sample)
        if self.chance.random() < 0.25:
            title, authors = " ".join(self.words.draw(8)), self.surnames.draw(2)
            absent = {"doi": f"{work.doi}x", "page": work.page + 5}
            work = work._replace(title=title, authors=authors, **absent)
        fields = {"journal_title": work.journal, "author": work.authors[0], "volume": work.volume}
        fields |= {"first_page": work.page, "cYear": work.year}
        forms = [{"doi": work.doi}, fields, {"unstructured_citation": work.free_text}]
        return "".join(batches.element(*pair) for pair in self.chance.choice(forms).items())
