"""CSL JSON, which citation processors and reference managers read."""

from typing import Any

from agency.metadata.exports import dini, phrases
from agency.metadata.exports.registration import Registration
from agency.metadata.record import Contributor, Kind, Record

_BY_KIND: dict[Kind, str] = {
    "journal_article": "article-journal",
    "proceedings": "book",
    "conference_paper": "paper-conference",
    "dissertation": "thesis",
    "standard": "standard",
    "posted_content": "article",
    "pending_publication": "article-journal",
}
_BY_DOC_TYPE = {
    "article": "article-journal",
    "bachelorThesis": "thesis",
    "book": "book",
    "bookPart": "chapter",
    "CartographicMaterial": "map",
    "conferenceObject": "paper-conference",
    "contributionToPeriodical": "article-magazine",
    "doctoralThesis": "thesis",
    "Image": "graphic",
    "lecture": "speech",
    "Manuscript": "manuscript",
    "masterThesis": "thesis",
    "MovingImage": "motion_picture",
    "MusicalNotation": "musical_score",
    "patent": "patent",
    "Periodical": "periodical",
    "PeriodicalPart": "periodical",
    "preprint": "article",
    "report": "report",
    "ResearchData": "dataset",
    "review": "review",
    "Software": "software",
    "Sound": "song",
    "StillImage": "graphic",
    "StudyThesis": "thesis",
    "Website": "webpage",
    "workingPaper": "report",
}
_ROLES = ("author", "editor", "translator", "chair")


def item_type(record: Record) -> str:
    return _BY_KIND.get(record.kind) or _BY_DOC_TYPE.get(dini.doc_types(record)[0], "document")


def people(record: Record) -> dict[str, list[Contributor]]:
    """By the part that they take in a citation. With no author or editor, all are authors."""
    by_role: dict[str, list[Contributor]] = {}
    headed = any(person.role in ("author", "editor") for person in record.contributors)
    for person in record.contributors:
        role = person.role if person.role in _ROLES else "contributor"
        by_role.setdefault(role if headed else "author", []).append(person)
    return by_role


def item(record: Record, registration: Registration) -> dict[str, Any]:
    kind = item_type(record)
    fields = {
        "id": record.doi,
        "type": kind,
        "title": phrases.title(record),
        **{role: list(map(_name, named)) for role, named in people(record).items()},
        "issued": record.date and {"date-parts": [phrases.date_parts(record.date)]},
        "container-title": record.container,
        "collection-title": record.series,
        "event-title": record.event,
        "volume": record.volume,
        "issue": record.issue,
        "page": phrases.pages(record),
        "number": record.article_number,
        "chapter-number": record.component_number if kind == "chapter" else "",
        "version" if kind in ("article", "dataset", "software") else "edition": record.edition,
        "genre": record.degree,
        "publisher": phrases.publisher(record),
        "publisher-place": record.place,
        "language": record.language,
        "abstract": record.abstract,
        "keyword": ", ".join(record.subjects),
        "ISSN": ", ".join(record.issns),
        "ISBN": ", ".join(record.isbns),
        "DOI": record.doi,
        "URL": registration.link(record.doi),
        "custom": registration.urn and {"URN": registration.urn},
    }
    return {name: value for name, value in fields.items() if value}


def _name(person: Contributor) -> dict[str, str]:
    if person.organization:
        return {"literal": person.name}
    parts = {"family": person.name, "given": person.given, "suffix": person.suffix}
    return {part: text for part, text in parts.items() if text}
