"""What one element, such as `journal_article` or `book_metadata`, says in its children."""

from collections.abc import Callable, Iterable
from typing import Any

from lxml.etree import _Element as Element

from agency.metadata import checks
from agency.metadata.faults import Fault
from agency.metadata.profiles.crossref import lists
from agency.metadata.profiles.crossref.lists import attribute
from agency.metadata.profiles.crossref.markup import NAME, paragraphs, text
from agency.metadata.record import Identifier, Name
from agency.metadata.text import clean

_GENRES = ("book_type", "component_type", "dataset_type", "type")
_ARTICLE_NUMBERS = {"article_number", "article-number", "elocation-id", "elocation_id"}


class Description:
    __slots__ = ("doi_element", "fields", "given", "nested", "timestamp", "warnings")

    def __init__(self, element: Element, children: Iterable[Element] | None = None) -> None:
        self.fields: dict[str, Any] = {}  # by their names in the record
        self.given: set[str] = set()
        self.warnings: list[Fault] = []
        self.nested: list[Element] = []  # works inside this one, with DOIs of their own
        self.doi_element: Element | None = None
        self.timestamp = ""
        self.read_attributes(element)
        self.read(element if children is None else children)

    def read(self, children: Iterable[Element]) -> None:
        for child in children:
            name = NAME[child.tag]
            if field := _TEXT.get(name):
                if value := text(child):
                    self.fields.setdefault(field, value)
            elif reader := _READERS.get(name):
                reader(self, child)

    def read_attributes(self, element: Element) -> None:
        for name, value in element.items():
            if name in _GENRES:
                self.set("genre", value.strip())
            elif name == "language":
                self.set("language", value.strip())
            elif name == "publication_type" and value.strip() != "full_text":
                self.set("availability", value.strip())

    def set(self, field: str, value: str) -> None:
        """Of repeated elements, the first counts."""
        if value and field not in self.fields:
            self.fields[field] = value

    def add(self, field: str, items: Iterable[object]) -> None:
        self.fields[field] = self.fields.get(field, ()) + tuple(filter(None, items))

    def give(self, field: str, items: Iterable[object]) -> None:
        self.given.add(field)
        self.add(field, items)

    def title(self, element: Element) -> None:
        if "title" in self.fields:
            self.other_title(element, "alternative")
        else:
            self.set("title", text(element))

    def other_title(self, element: Element, kind: str) -> None:
        if title := text(element):
            self.add("other_titles", [Name(title, kind, attribute(element, "language"))])

    def titles(self, element: Element) -> None:
        is_main = "title" not in self.fields
        for child in element:
            name = NAME[child.tag]
            if name == "title":
                self.title(child)
            elif name == "original_language_title":
                is_main = False
                self.other_title(child, "original")
            elif is_main:
                self.set("subtitle", text(child))

    def doi_data(self, element: Element) -> None:
        for child in element:
            name = NAME[child.tag]
            if name == "doi":
                self.doi_element = child
            elif name == "resource":
                self.fields["url"] = lists.url(child)
            elif name == "timestamp":
                self.timestamp = lists.filled(child, self.warnings)
            elif name == "collection":
                self.collection(child)

    def doi(self, element: Element) -> None:
        self.doi_element = element

    def collection(self, element: Element) -> None:
        # An empty collection marked `unlock` only allows further URLs; it clears none.
        if len(element) or attribute(element, "multi-resolution") != "unlock":
            self.given.add(f"values:{attribute(element, 'property')}")
            self.add("values", lists.values(element, self.warnings))

    def date(self, element: Element) -> str:
        parts = {NAME[part.tag]: (part.text or "").strip() for part in element}
        year, month, day = parts.get("year", ""), parts.get("month"), parts.get("day")
        return checks.date(element, year, month, day, self.warnings)

    def publication_date(self, element: Element) -> None:
        in_print = element.get("media_type", "print").strip() == "print"
        self.set("print_date" if in_print else "online_date", self.date(element))

    def database_date(self, element: Element) -> None:
        dates = {NAME[child.tag]: self.date(child) for child in element}
        self.set("online_date", dates.get("publication_date") or dates.get("creation_date", ""))

    def item_number(self, element: Element) -> None:
        kind = attribute(element, "item_number_type")
        if kind.lower() in _ARTICLE_NUMBERS:
            self.set("article_number", text(element))
        else:
            self.identifier(element, kind or "item_number")

    def identifier(self, element: Element, kind: str) -> None:
        if value := text(element):
            self.add("identifiers", [Identifier(kind, value)])

    def designators(self, element: Element) -> None:
        for designator in element.iterfind("{*}std_as_published/{*}std_designator"):
            self.identifier(designator, "designator")

    def publication(self, element: Element) -> None:
        """The journal or book that a pending publication will appear in."""
        inner = Description(element)
        self.set("container", inner.fields.pop("title", ""))
        self.fields |= inner.fields
        self.warnings += inner.warnings
        if inner.doi_element is not None:
            self.set("container_doi", checks.cited_doi(inner.doi_element, self.warnings))

    def components(self, element: Element) -> None:
        self.nested.extend(element)
        for cited in element.iterfind("*/{*}doi"):  # a part that is registered elsewhere
            checks.cited_doi(cited, self.warnings)

    def crossmark(self, element: Element) -> None:
        self.give("updates", lists.updates(element, self.warnings))
        for cited in element.iterfind("{*}crossmark_policy"):
            checks.cited_doi(cited, self.warnings)
        for program in element.iterfind("{*}custom_metadata/{*}program"):
            self.program(program)

    def program(self, element: Element) -> None:
        vocabulary = str(element.tag).partition("}")[0].rpartition("/")[2]
        if vocabulary.startswith("fund"):
            self.give("funding", lists.funding(element))
        elif vocabulary.startswith("AccessIndicators"):
            self.give("licences", lists.licences(element))
            self.given.add("free_to_read")
            free = element.find("{*}free_to_read")
            # Free for a while is not free: the record would outlive the offer.
            self.fields["free_to_read"] = free is not None and not free.get("end_date")
        elif vocabulary.startswith("relations"):
            self.give("relations", lists.relations(element))
        elif vocabulary.startswith("clinicaltrials"):
            self.give("trials", lists.trials(element))


_TEXT = {
    "first_page": "first_page",
    "last_page": "last_page",
    "volume": "volume",
    "issue": "issue",
    "edition_number": "edition",
    "component_number": "component_number",
    "publisher_name": "publisher",
    "publisher_place": "place",
    "standards_body_name": "institution",
    "degree": "degree",
    "description": "abstract",
    "conference_name": "event",
    "conference_acronym": "event_acronym",
}

_READERS: dict[str, Callable[[Description, Element], None]] = {
    "titles": Description.titles,
    "full_title": Description.title,
    "proceedings_title": Description.title,
    "abbrev_title": lambda d, e: d.other_title(e, "abbreviated"),
    "contributors": lambda d, e: d.add("contributors", lists.contributors(e, d.warnings)),
    "person_name": lambda d, e: d.add("contributors", [lists.person(e, d.warnings)]),
    "abstract": lambda d, e: d.set("abstract", paragraphs(e)),
    "group_title": lambda d, e: d.add("subjects", [text(e)]),
    "proceedings_subject": lambda d, e: d.add("subjects", [text(e)]),
    "format": lambda d, e: d.add("formats", [attribute(e, "mime_type") or text(e)]),
    "publication_date": Description.publication_date,
    "approval_date": Description.publication_date,
    "posted_date": lambda d, e: d.set("online_date", d.date(e)),
    "review_date": lambda d, e: d.set("online_date", d.date(e)),
    "acceptance_date": lambda d, e: d.set("accepted_date", d.date(e)),
    "database_date": Description.database_date,
    "issn": lambda d, e: d.add("issns", [checks.issn(e, d.warnings)]),
    "isbn": lambda d, e: d.add("isbns", [checks.isbn(e, d.warnings)]),
    "item_number": Description.item_number,
    "identifier": lambda d, e: d.identifier(e, attribute(e, "id_type")),
    "contract_number": lambda d, e: d.identifier(e, "contract_number"),
    "designators": Description.designators,
    "institution": lambda d, e: d.set("institution", lists.institution(e)),
    "version_info": lambda d, e: d.set("edition", clean(e.findtext("{*}version"))),
    "pages": Description.read,
    "publisher": Description.read,
    "publisher_item": Description.read,
    "standards_body": Description.read,
    "publication": Description.publication,
    "doi_data": Description.doi_data,
    "doi": Description.doi,
    "collection": Description.collection,
    "citation_list": lambda d, e: d.give("references", (lists.reference(c, d.warnings) for c in e)),
    "crossmark": Description.crossmark,
    "program": Description.program,
    "component_list": Description.components,
    "content_item": lambda d, e: d.nested.append(e),
}
