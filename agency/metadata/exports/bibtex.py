"""BibTeX, in UTF-8."""

import re

from agency.metadata.exports import csl, dini, phrases
from agency.metadata.exports.registration import Registration
from agency.metadata.record import Contributor, Record
from agency.metadata.text import clean, words

# By CSL type: the entry's type, and the fields that hold its container and its publisher.
_ENTRIES = {
    "article-journal": ("article", "journal", "publisher"),
    "book": ("book", "booktitle", "publisher"),
    "chapter": ("incollection", "booktitle", "publisher"),
    "paper-conference": ("inproceedings", "booktitle", "publisher"),
    "report": ("techreport", "booktitle", "institution"),
    "thesis": ("phdthesis", "booktitle", "school"),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_"}
    | {
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",  # BibTeX counts a brace even after a backslash
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
    }
)
_SEPARATOR = re.compile(r",|\band\b", re.IGNORECASE)


def text(record: Record, registration: Registration) -> str:
    kind, container, publisher = _entry(record)
    people = csl.people(record)
    plain = {
        "title": phrases.title(record),
        container: record.container,
        "series": record.series,
        "volume": record.volume,
        "number": record.issue,
        "edition": record.edition,
        "pages": phrases.pages(record, "--") or record.article_number,
        publisher: phrases.publisher(record),
        "address": record.place,
        "type": record.degree,
        "year": record.date[:4],
        "issn": ", ".join(record.issns),
        "isbn": ", ".join(record.isbns),
    }
    fields = {role: " and ".join(map(_name, people.get(role, ()))) for role in ("author", "editor")}
    fields |= {name: _escaped(value) for name, value in plain.items()}
    fields |= {
        "doi": _verbatim(record.doi),
        "urn": registration.urn or "",
        "url": registration.link(record.doi),
    }
    lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
    lines += [f"  month = {_MONTHS[month - 1]}" for month in phrases.date_parts(record.date)[1:2]]
    return f"@{kind}{{{_key(record)},\n" + ",\n".join(lines) + "\n}\n"


def _entry(record: Record) -> tuple[str, str, str]:
    kind, *fields = _ENTRIES.get(csl.item_type(record), ("misc", "howpublished", "publisher"))
    if record.kind == "proceedings":
        kind = "proceedings"
    elif "masterThesis" in dini.doc_types(record):
        kind = "mastersthesis"
    return kind, fields[0], fields[1]


def _key(record: Record) -> str:
    """Such as okafor2019study."""
    surname = [word for person in record.creators[:1] for word in words(person.name)][:2]
    topic = [word for word in words(record.title) if len(word) > 3][:1]
    parts = [*surname, record.date[:4], *topic] if surname or topic else words(record.doi)
    return "".join(parts)[:60]


def _name(person: Contributor) -> str:
    if person.organization or not person.given:
        return f"{{{_escaped(phrases.spoken(person))}}}"
    parts = map(_escaped, filter(None, (person.name, person.suffix, person.given)))
    return ", ".join(f"{{{part}}}" if _SEPARATOR.search(part) else part for part in parts)


def _escaped(value: str) -> str:
    return clean(value).translate(_LATEX)


def _verbatim(name: str) -> str:
    """Readers take a DOI literally, so it is escaped only where it could end the field."""
    return name.translate(_LATEX) if re.search(r"[\\{}]", name) else name
