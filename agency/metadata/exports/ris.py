"""RIS, which EndNote and most other reference managers import."""

from collections.abc import Iterable

from agency.metadata.exports import csl, phrases
from agency.metadata.exports.registration import Registration
from agency.metadata.record import Record

_TYPES = {  # by CSL type
    "article": "UNPB",
    "article-journal": "JOUR",
    "article-magazine": "MGZN",
    "book": "BOOK",
    "chapter": "CHAP",
    "dataset": "DATA",
    "graphic": "FIGURE",
    "manuscript": "MANSCPT",
    "map": "MAP",
    "motion_picture": "VIDEO",
    "musical_score": "MUSIC",
    "paper-conference": "CPAPER",
    "patent": "PAT",
    "periodical": "JFULL",
    "report": "RPRT",
    "software": "COMP",
    "song": "SOUND",
    "standard": "STAND",
    "thesis": "THES",
    "webpage": "ELEC",
}


def text(record: Record, registration: Registration) -> str:
    people = csl.people(record)
    year, month, day = [*record.date.split("-"), "", ""][:3]
    tags: dict[str, Iterable[str]] = {
        "TY": [_TYPES.get(csl.item_type(record), "GEN")],
        "TI": [phrases.title(record)],
        "AU": map(phrases.inverted, people.get("author", ())),
        "A2": map(phrases.inverted, people.get("editor", ())),
        "A4": map(phrases.inverted, people.get("translator", ())),
        "T2": [record.container],
        "T3": [record.series],
        "PY": [year],
        "DA": [month and f"{year}/{month}/{day}/"],
        "VL": [record.volume],
        "IS": [record.issue],
        "SP": [record.first_page or record.article_number],
        "EP": [record.last_page],
        "ET": [record.edition],
        "PB": [phrases.publisher(record)],
        "CY": [record.place],
        "M3": [record.degree],
        "SN": record.isbns or record.issns,
        "LA": [record.language],
        "AB": [record.abstract],
        "KW": record.subjects,
        "DO": [record.doi],
        "AN": [registration.urn or ""],
        "UR": [registration.link(record.doi)],
    }
    # A line break in a value would start a tag of its own.
    lines = [f"{tag}  - {' '.join(v.split())}" for tag, values in tags.items() for v in values if v]
    return "\r\n".join([*lines, "ER  - ", ""])
