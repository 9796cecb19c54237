"""The lists in a Crossref record: people, references, funding, licences, relations and links."""

from collections.abc import Iterator
from typing import Any

from lxml.etree import _Element as Element

from agency.metadata import checks
from agency.metadata.faults import Fault, Problem
from agency.metadata.profiles.crossref.markup import NAME, text
from agency.metadata.record import (
    Contributor,
    Funding,
    Identifier,
    Licence,
    Reference,
    Relation,
    Update,
    Value,
)
from agency.metadata.text import clean

_REFERENCE_TEXT = {
    "unstructured_citation": "text",
    "journal_title": "journal_title",
    "series_title": "series_title",
    "volume_title": "volume_title",
    "article_title": "article_title",
    "author": "author",
    "volume": "volume",
    "issue": "issue",
    "first_page": "first_page",
    "cYear": "year",
    "edition_number": "edition",
    "component_number": "component_number",
}


def attribute(element: Element, name: str) -> str:
    return clean(element.get(name))


def filled(element: Element, warnings: list[Fault]) -> str:
    if not (found := text(element)):
        flaw = f"<{NAME[element.tag]}> is empty. Give it a value, or leave it out."
        checks.warn(warnings, Problem.DOUBTFUL_VALUE, element, flaw)
    return found


def contributors(element: Element, warnings: list[Fault]) -> Iterator[Contributor]:
    for child in element:
        name = NAME[child.tag]
        if name == "person_name":
            yield person(child, warnings)
        elif name == "organization":
            role = attribute(child, "contributor_role") or "author"
            yield Contributor(text(child), role=role, organization=True)


def person(element: Element, warnings: list[Fault]) -> Contributor:
    found = Contributor("", role=element.get("contributor_role", "").strip())
    for child in element:
        match NAME[child.tag]:
            case "given_name":
                found.given = checks.personal_name(child, warnings)
            case "surname":
                found.name = checks.personal_name(child, warnings)
            case "ORCID":
                found.orcid = checks.orcid(child, f"{found.given} {found.name}".strip(), warnings)
                if found.orcid == text(child):
                    checks.misspelt(child, f"https://orcid.org/{found.orcid}", warnings)
            case "affiliation":
                found.affiliations += (text(child),)
            case "affiliations":
                found.affiliations += tuple(filter(None, map(institution, child)))
            case "suffix":
                found.suffix = text(child)
            case "role":
                found.role = found.role or attribute(child, "type")
    found.role = found.role or "author"
    return found


def institution(element: Element) -> str:
    """Its name or, failing that, its identifier: the schema puts one of them first."""
    return text(element[0]) if len(element) else ""


def reference(citation: Element, warnings: list[Fault]) -> Reference:
    fields: dict[str, Any] = {"key": attribute(citation, "key")}
    for child in citation:
        name = NAME[child.tag]
        if field := _REFERENCE_TEXT.get(name):
            fields[field] = text(child)
        elif name == "doi":
            fields["doi"] = checks.cited_doi(child, warnings)
        elif name == "issn":
            fields["issn"] = checks.issn(child, warnings)
        elif name == "isbn":
            fields["isbn"] = checks.isbn(child, warnings)
        elif name == "elocation_id":
            fields.setdefault("first_page", text(child))
    return Reference(**fields)


def funding(program: Element) -> Iterator[Funding]:
    groups = [child for child in program if attribute(child, "name") == "fundgroup"]
    loose = [child for child in program if attribute(child, "name") != "fundgroup"]
    for group in (loose, *map(list, groups)):
        yield from _funders([assertion for top in group for assertion in top.iter()])


def _funders(assertions: list[Element]) -> list[Funding]:
    """The awards in a group belong to each of its funders."""
    funders: list[Funding] = []
    awards = []
    for assertion in assertions:
        name, value = attribute(assertion, "name"), clean(assertion.text)
        field = "funder" if name == "funder_name" else "funder_id"
        if not value or name == "fundgroup":
            continue
        if name in ("award_number", "grant_doi"):
            awards.append(value)
        elif funders and not getattr(funders[-1], field):
            setattr(funders[-1], field, value)
        else:
            funders.append(Funding())
            setattr(funders[-1], field, value)
    funders = funders or ([Funding()] if awards else [])
    return [Funding(each.funder, each.funder_id, tuple(awards)) for each in funders]


def licences(program: Element) -> Iterator[Licence]:
    for each in program.iterfind("{*}license_ref"):
        yield Licence(text(each), attribute(each, "applies_to"), attribute(each, "start_date"))


def relations(program: Element) -> Iterator[Relation]:
    for item in program:
        described = item.find("{*}description")
        for link in item.iterchildren("{*}inter_work_relation", "{*}intra_work_relation"):
            yield Relation(
                attribute(link, "relationship-type"),
                text(link),
                attribute(link, "identifier-type"),
                "" if described is None else text(described),
            )


def trials(program: Element) -> Iterator[Identifier]:
    return (Identifier(attribute(number, "registry"), text(number)) for number in program)


def updates(crossmark: Element, warnings: list[Fault]) -> Iterator[Update]:
    for update in crossmark.iterfind("{*}updates/{*}update"):
        if doi := checks.cited_doi(update, warnings):
            yield Update(attribute(update, "type"), doi, attribute(update, "date"))


def values(collection: Element, warnings: list[Fault]) -> Iterator[Value]:
    for item in collection:
        for target in item.iterchildren("{*}resource", "{*}doi"):
            is_url = NAME[target.tag] == "resource"
            if is_url:
                value = filled(target, warnings) and url(target)
            else:
                value = checks.cited_doi(target, warnings)
            if value:
                yield Value(
                    value,
                    "URL" if is_url else "DOI",
                    attribute(collection, "property"),
                    attribute(item, "label") or attribute(item, "crawler"),
                    attribute(item, "country"),
                    attribute(target, "mime_type"),
                )


def url(resource: Element) -> str:
    """Unlike other text it is not recomposed: its server may tell the two forms apart."""
    return " ".join((resource.text or "").split())
