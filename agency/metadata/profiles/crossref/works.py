"""Walk a deposit's body. Each work inherits from the journal, book or conference round it."""

from collections.abc import Generator, Iterator
from copy import copy
from typing import Any, NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from agency.identifiers import doi
from agency.metadata.batch import Entry
from agency.metadata.faults import Fault
from agency.metadata.profiles.crossref.description import Description
from agency.metadata.profiles.crossref.lists import attribute
from agency.metadata.profiles.crossref.markup import NAME
from agency.metadata.record import Kind, Record

NAMESPACE = "http://www.crossref.org/schema/"

_ITEMS: dict[str, Kind] = {
    "journal_article": "journal_article",
    "conference_paper": "conference_paper",
    "content_item": "book_chapter",
    "dataset": "dataset",
    "dissertation": "dissertation",
    "posted_content": "posted_content",
    "peer_review": "peer_review",
    "pending_publication": "pending_publication",
}
_CONTAINERS: dict[str, Kind] = {
    "journal_metadata": "journal",
    "journal_issue": "journal_issue",
    "journal_volume": "journal_volume",
    "book_metadata": "book",
    "book_series_metadata": "book",
    "book_set_metadata": "book",
    "series_metadata": "book_series",
    "set_metadata": "book_set",
    "event_metadata": "proceedings",
    "proceedings_metadata": "proceedings",
    "proceedings_series_metadata": "proceedings",
    "report-paper_metadata": "report",
    "report-paper_series_metadata": "report",
    "standard_metadata": "standard",
    "standard_series_metadata": "standard",
    "database_metadata": "database",
}
_SERIES: dict[Kind, Kind] = {
    "proceedings": "proceedings_series",
    "report": "report_series",
    "standard": "report_series",
}
_INNER = ("{*}journal_volume", "{*}series_metadata", "{*}set_metadata")
_INHERITED = frozenset(
    "issns isbns volume issue edition publisher place institution language "
    "print_date online_date event event_acronym".split()
)
_INHERITED_BY_COMPONENTS = ("publisher", "language", "print_date", "online_date")
_BULKY = ("{*}citation_list", "{*}component_list", "{*}abstract")


class Context(NamedTuple):
    """What the elements before and round a work have said."""

    fields: dict[str, Any]
    warnings: tuple[Fault, ...] = ()
    sources: tuple[Element, ...] = ()
    start: bytes = b""  # the XML that goes before the work's own
    end: bytes = b""


def read(root: Element) -> Iterator[Entry]:
    for element in root.iterfind("{*}body/*"):
        if NAME[element.tag] in _ITEMS:
            yield from _item(element, Context({}))
        else:
            yield from _group(element)


def _group(group: Element) -> Iterator[Entry]:
    """A journal, book, conference, report, standard, database or list of components."""
    context = Context({}, (), (), *_tags(group))
    parent = {"container_doi": attribute(group, "parent_doi")}
    whole = {"genre": attribute(group, "book_type")}  # said of the whole, not of its parts
    for element in group:
        name = NAME[element.tag]
        if name in _ITEMS:
            yield from _item(element, context)
        elif name in _CONTAINERS:
            context = yield from _container(element, _CONTAINERS[name], context, whole)
            parent = context.fields
        elif name == "component_list":
            for component in element:
                yield from _component(component, parent)
        elif name == "contributors":
            editors = Description(group, [element])
            whole |= editors.fields
            context = context._replace(
                warnings=(*context.warnings, *editors.warnings), start=context.start + xml(element)
            )


def _container(
    element: Element, kind: Kind, context: Context, whole: dict[str, Any]
) -> Generator[Entry, None, Context]:
    """Yield the container's own entries, and return the context of the works inside it."""
    said = Description(element)
    outer = context._replace(start=context.start + _without_bulk(element))
    for inner in element.iterchildren(*_INNER):
        inner_kind = _SERIES.get(kind) or _CONTAINERS[NAME[inner.tag]]
        inner_said = Description(inner)
        if inner_said.doi_element is not None:
            yield _entry(inner, inner_kind, inner_said, context, outer.start + outer.end)
        context = _passed_down(context, inner, inner_said, as_series=kind != "journal_issue")
    if said.doi_element is not None:
        said.fields = whole | said.fields
        yield _entry(element, kind, said, context, context.start + xml(element) + context.end)
    context = _passed_down(context, element, said)._replace(start=outer.start)
    if kind != "journal_issue":
        context.fields.update(_as_container(said))
    for component in said.nested:
        yield from _component(component, context.fields)
    return context


def _item(element: Element, context: Context) -> Iterator[Entry]:
    said = Description(element)
    if said.doi_element is not None:
        document = context.start + xml(element) + context.end
        yield _entry(element, _ITEMS[NAME[element.tag]], said, context, document)
    elif said.warnings:
        context = context._replace(warnings=(*context.warnings, *said.warnings))
    for inner in said.nested:
        if NAME[inner.tag] == "component":
            yield from _component(inner, context.fields | said.fields | _as_container(said))
        else:
            yield from _item(inner, context)


def _component(element: Element, parent: dict[str, Any]) -> Iterator[Entry]:
    said = Description(element)
    if "url" in said.fields:  # with a bare `doi` it only points to a work registered elsewhere
        names = ("container", "container_doi", *_INHERITED_BY_COMPONENTS)
        context = Context({name: parent[name] for name in names if name in parent})
        yield _entry(element, "component", said, context, xml(element))


def _entry(
    element: Element, kind: Kind, said: Description, context: Context, document: bytes
) -> Entry:
    assert said.doi_element is not None
    record = Record(doi_of(said), kind, **context.fields | said.fields)
    if record.identifiers:  # some files repeat the DOI as the publisher's own identifier
        record.identifiers = tuple(each for each in record.identifiers if each.value != record.doi)
    return Entry(
        record,
        said.doi_element.sourceline,
        said.timestamp,
        document,
        said.given,
        warnings=[*context.warnings, *said.warnings],
        sources=(element, *context.sources),
    )


def doi_of(said: Description) -> str:
    return "" if said.doi_element is None else (said.doi_element.text or "").strip()


def _passed_down(
    context: Context, element: Element, said: Description, as_series: bool = False
) -> Context:
    fields = context.fields | {name: said.fields[name] for name in _INHERITED & said.fields.keys()}
    if as_series:
        fields["series"] = said.fields.get("title", "")
    warnings = (*context.warnings, *said.warnings)
    return Context(fields, warnings, (element, *context.sources), context.start, context.end)


def _as_container(said: Description) -> dict[str, Any]:
    title, subtitle = said.fields.get("title", ""), said.fields.get("subtitle")
    others = [name.text for name in said.fields.get("other_titles", ())]
    others += [f"{title}: {subtitle}"] if subtitle else []
    return {
        "container": title,
        "other_containers": tuple(dict.fromkeys(other for other in others if other != title)),
        "container_doi": doi_of(said) if doi.is_doi(doi_of(said)) else "",
    }


def xml(element: Element) -> bytes:
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def _without_bulk(element: Element) -> bytes:
    """A container as its parts repeat it: without its own references and abstract."""
    if next(element.iterchildren(*_BULKY), None) is not None:
        element = copy(element)
        etree.strip_elements(element, *_BULKY)
    return xml(element)


def _tags(element: Element) -> tuple[bytes, bytes]:
    shell = element.makeelement(element.tag, element.attrib, element.nsmap)
    shell.text = ""
    start, mark, end = xml(shell).rpartition(b"</")
    return start, mark + end
