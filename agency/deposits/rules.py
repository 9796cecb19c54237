"""The data rules that need no database: what fails a record, and what earns it a warning."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from agency.identifiers import doi, url
from agency.metadata.batch import Entry
from agency.metadata.faults import Fault, Problem
from agency.metadata.text import quoted

MAX_WARNINGS = 20  # for one record
MAX_TIMESTAMP_DIGITS = 100

_TIMESTAMP = re.compile(rf"\+?0*([0-9]{{1,{MAX_TIMESTAMP_DIGITS}}})")
_ENTITY = r"(?:amp|lt|gt|quot|apos|nbsp|#[0-9]+|#x[0-9A-Fa-f]+);"
_ESCAPED_TWICE = re.compile(f"&amp;{_ENTITY}".encode())
_DAMAGE = re.compile(f"\ufffd|&{_ENTITY}")
_REPLACEMENT = "\ufffd".encode()


def apply(entries: Iterable[Entry], batch_timestamp: str) -> list[Entry]:
    """Check each entry, and make one of those that repeat a DOI with the same content."""
    kept: list[Entry] = []
    latest: dict[str, Entry] = {}
    for entry in entries:
        entry.timestamp = entry.timestamp or batch_timestamp
        entry.failure = entry.failure or _failure(entry)
        entry.warnings += _doubts(entry)
        entry.sources = ()  # lets the tree go
        key = doi.key(entry.record.doi)
        if (earlier := latest.get(key)) and _repeats(entry, earlier):
            earlier.timestamp = max(earlier.timestamp, entry.timestamp, key=magnitude)
            earlier.warnings += entry.warnings[: MAX_WARNINGS + 1 - len(earlier.warnings)]
        else:
            kept.append(entry)
            latest[key] = entry
    return kept


def magnitude(timestamp: str) -> tuple[int, str]:
    """Orders timestamps as numbers, however many digits they have."""
    return len(timestamp), timestamp


def _repeats(entry: Entry, earlier: Entry) -> bool:
    return (
        not (entry.failure or earlier.failure)
        and entry.given == earlier.given
        and replace(entry.record, doi=earlier.record.doi) == earlier.record
    )


def _failure(entry: Entry) -> Fault | None:
    record = entry.record
    try:
        doi.check(record.doi)
        has_url = "url" in entry.given if entry.partial else record.kind != "pending_publication"
        if has_url:
            url.check(record.url)
        for value in record.values:
            if value.type == "URL":
                url.check(value.value)
    except doi.BadDoi as error:
        return Fault(Problem.BAD_DOI, str(error), entry.line)
    except url.BadUrl as error:
        return Fault(Problem.BAD_URL, str(error), entry.line)
    if entry.partial:
        return None
    if not (digits := _TIMESTAMP.fullmatch(entry.timestamp)):
        flaw = f"The timestamp {quoted(entry.timestamp)} is not a whole number"
        advice = "Write digits only, such as 20260131120000."
        text = f"{flaw} of at most {MAX_TIMESTAMP_DIGITS} digits. {advice}"
        return Fault(Problem.BAD_TIMESTAMP, text, entry.line)
    entry.timestamp = digits[1]
    return None


def _doubts(entry: Entry) -> Iterator[Fault]:
    if not entry.partial and not entry.record.doi.isascii():
        yield from _look_alikes(entry)
    if entry.record.url and not url.has_host(entry.record.url):
        text = f"The URL {quoted(entry.record.url)} names no host. Give the work's full address."
        yield Fault(Problem.DOUBTFUL_VALUE, text, entry.line)
    if entry.partial or _REPLACEMENT in entry.xml or _ESCAPED_TWICE.search(entry.xml):
        yield from _damaged_text(entry)


def _look_alikes(entry: Entry) -> Iterator[Fault]:
    for dash in sorted(set(entry.record.doi) & set(doi.LOOK_ALIKE_DASHES)):
        flaw = f"The DOI holds U+{ord(dash):04X} ({unicodedata.name(dash).lower()})"
        advice = "Register the name with a hyphen too, and make this one its alias."
        text = f"{flaw}, which readers will type as a hyphen. {advice}"
        yield Fault(Problem.LOOK_ALIKE, text, entry.line)


def _damaged_text(entry: Entry) -> Iterator[Fault]:
    for source in entry.sources:
        for element in source.iter():
            for text in filter(None, (element.text, element.tail)):
                if damage := _DAMAGE.search(text):
                    near = text[max(0, damage.start() - 30) : damage.end() + 30]
                    advice = _advice(damage[0])
                    text = f"{quoted(near)} holds {advice}"
                    yield Fault(Problem.DAMAGED_TEXT, text, element.sourceline)


def _advice(damage: str) -> str:
    if damage == "\ufffd":
        return "U+FFFD, the mark of a character lost in conversion. Type that character again."
    return f'a leftover "{damage}": the text was escaped twice. Escape it once.'
