"""The one record type: every profile's reader yields it, and every export is a function of it.

Versions are stored as this type's JSON, so a field may be added but never renamed or removed.
Text is plain, in NFC, with single spaces. Identifiers that fail their check are left out.
"""

from typing import Literal

import msgspec
from msgspec import Struct

Kind = Literal[
    "journal",
    "journal_volume",
    "journal_issue",
    "journal_article",
    "book_series",
    "book_set",
    "book",
    "book_chapter",
    "proceedings_series",
    "proceedings",
    "conference_paper",
    "dissertation",
    "report_series",
    "report",
    "standard",
    "database",
    "dataset",
    "posted_content",
    "peer_review",
    "pending_publication",
    "component",
    "other",  # the kernel profile; `genre` and `kernel` say what it is
]


class Part(Struct, omit_defaults=True, gc=False):
    """Stored without its empty fields."""


class Name(Part):
    text: str
    type: str = "alternative"  # or original, translated, abbreviated...
    language: str = ""


class Contributor(Part):
    name: str  # a person's surname, or an organisation's name
    given: str = ""
    suffix: str = ""
    role: str = "author"
    organization: bool = False
    orcid: str = ""  # bare: 0000-0002-1825-0097
    affiliations: tuple[str, ...] = ()


class Identifier(Part):
    type: str
    value: str


class Reference(Part):
    """A cited work, as far as the citing author described it."""

    key: str = ""
    doi: str = ""
    text: str = ""  # the whole reference as free text
    issn: str = ""
    isbn: str = ""
    journal_title: str = ""
    series_title: str = ""
    volume_title: str = ""
    article_title: str = ""
    author: str = ""
    volume: str = ""
    issue: str = ""
    first_page: str = ""
    year: str = ""
    edition: str = ""
    component_number: str = ""


class Funding(Part):
    funder: str = ""
    funder_id: str = ""
    awards: tuple[str, ...] = ()


class Licence(Part):
    url: str
    applies_to: str = ""  # vor, am, tdm...
    start: str = ""


class Relation(Part):
    type: str  # such as isPartOf or hasPreprint
    identifier: str
    identifier_type: str = ""  # such as doi or uri
    description: str = ""


class Update(Part):
    """This record corrects, retracts or otherwise updates the work at `doi`."""

    type: str
    doi: str
    date: str = ""


class Value(Part):
    """A typed value that the name resolves to, beside its URL."""

    value: str
    type: str = "URL"  # or EMAIL, DOI...
    purpose: str = "list-based"  # Crossref's collection property
    label: str = ""
    country: str = ""
    media_type: str = ""

    @property
    def for_readers(self) -> bool:
        """False for the addresses meant for crawlers and text miners."""
        return self.purpose in ("list-based", "country-based")


class Kernel(Part):
    """What ISO 26324 asks about a referent, where the profile states it outright."""

    primary_type: str = "creation"
    structural_type: str = ""
    modes: tuple[str, ...] = ()
    characters: tuple[str, ...] = ()


class Record(Part):
    doi: str
    kind: Kind
    url: str = ""  # empty only for a pending publication
    genre: str = ""  # finer than the kind: preprint, edited_book, referee-report, recording...

    title: str = ""
    subtitle: str = ""
    other_titles: tuple[Name, ...] = ()
    contributors: tuple[Contributor, ...] = ()
    abstract: str = ""  # paragraphs are parted by a blank line
    language: str = ""  # as deposited: ISO 639-1, 639-2 or 639-3
    subjects: tuple[str, ...] = ()

    # The journal, book, proceedings or database that holds the work; for a whole book, nothing.
    container: str = ""
    other_containers: tuple[str, ...] = ()  # its abbreviations and further titles
    container_doi: str = ""
    series: str = ""
    event: str = ""  # a conference's name
    event_acronym: str = ""
    issns: tuple[str, ...] = ()  # 1234-5679
    isbns: tuple[str, ...] = ()  # thirteen digits
    volume: str = ""
    issue: str = ""
    edition: str = ""  # or the version of a preprint or dataset
    component_number: str = ""
    first_page: str = ""
    last_page: str = ""
    article_number: str = ""
    publisher: str = ""
    place: str = ""
    institution: str = ""
    degree: str = ""

    # ISO 8601, as precise as deposited: 2019, 2019-03 or 2019-03-14.
    print_date: str = ""
    online_date: str = ""
    accepted_date: str = ""

    identifiers: tuple[Identifier, ...] = ()  # all but DOI, ISSN and ISBN
    availability: str = ""  # abstract_only or bibliographic_record; empty means full text
    free_to_read: bool = False

    # A redeposit that says nothing of one of these lists keeps it.
    references: tuple[Reference, ...] = ()
    funding: tuple[Funding, ...] = ()
    licences: tuple[Licence, ...] = ()
    relations: tuple[Relation, ...] = ()
    values: tuple[Value, ...] = ()

    updates: tuple[Update, ...] = ()
    trials: tuple[Identifier, ...] = ()  # clinical trials: the registry's DOI and the number

    # Stated outright by the kernel profile alone.
    kernel: Kernel | None = None
    formats: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    coverage: tuple[str, ...] = ()
    rights: tuple[str, ...] = ()
    ddc: tuple[str, ...] = ()
    doc_type: str = ""  # one of DINI's, without `doc-type:`
    version_status: str = ""  # one of DINI's, without `status-type:`
    access: str = ""  # open, embargoed, restricted or closed

    @property
    def full_title(self) -> str:
        return f"{self.title}: {self.subtitle}" if self.subtitle else self.title

    @property
    def date(self) -> str:
        """The date to cite."""
        return self.print_date or self.online_date

    @property
    def creators(self) -> tuple[Contributor, ...]:
        """The authors or, where there are none, whoever else is named."""
        return tuple([c for c in self.contributors if c.role == "author"]) or self.contributors


encode = msgspec.json.Encoder().encode
decode = msgspec.json.Decoder(Record).decode
