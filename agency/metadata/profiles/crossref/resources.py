"""Resource-only deposits, which change some lists of a record and leave the rest."""

from collections.abc import Iterator

from lxml.etree import _Element as Element

from agency.identifiers import doi
from agency.metadata.batch import Entry
from agency.metadata.profiles.crossref.description import Description
from agency.metadata.profiles.crossref.works import doi_of, xml
from agency.metadata.record import Record

NAMESPACE = "http://www.crossref.org/doi_resources_schema/"


def read(root: Element) -> Iterator[Entry]:
    """One entry for each DOI, however many elements speak of it."""
    by_doi: dict[str, list[Element]] = {}
    for element in root.iterfind("{*}body/*"):
        by_doi.setdefault(doi.key((element.findtext("{*}doi") or "").strip()), []).append(element)
    for elements in by_doi.values():
        children = {xml(child): child for element in elements for child in element}  # each once
        said = Description(elements[0], children.values())
        yield Entry(
            Record(doi_of(said), "other", **said.fields),
            elements[0].sourceline,
            given=said.given,
            partial=True,
            warnings=said.warnings,
            sources=tuple(elements),
        )
