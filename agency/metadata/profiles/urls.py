"""The bulk URL file: a header such as `H: email=...`, then a DOI and its new URL on each line."""

import csv
import re

from agency.identifiers import doi
from agency.identifiers.url import is_web_address
from agency.metadata.batch import Entry
from agency.metadata.faults import Fault, Problem, Refused
from agency.metadata.record import Record
from agency.metadata.text import quoted

_HEADER = re.compile(r'"?H\s*:', re.IGNORECASE)
_SETTING = re.compile(r'(\w+)\s*=\s*([^;,"\s]*)')
_SEPARATOR = re.compile(r"""\s*[,;\s]\s*(?=["']?(?:https?|ftp)://)""", re.IGNORECASE)
_PADDING = " \t,;\u00a0"
_HOW = "Each line must hold a DOI, a tab and the new URL."


def read(text: str) -> tuple[str, list[Entry]]:
    """The address in the header, if any, and an entry for each line."""
    email, entries = "", list[Entry]()
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line.strip(_PADDING + '"') or line.startswith(("#", "```")):
            continue
        if _HEADER.match(line):
            email = _header(line, number)
        elif entries or "10." in line or "://" in line:  # else a title or column headings
            entries.append(_entry(line, number))
    if not entries:
        raise Refused(Fault(Problem.UNREADABLE, f"The file names no DOI. {_HOW}"))
    return email, entries


def _header(line: str, number: int) -> str:
    settings: dict[str, str] = {name.lower(): value for name, value in _SETTING.findall(line)}
    source, target = settings.get("fromprefix"), settings.get("toprefix")
    if source and target and source != target:
        advice = "This file moves URLs only. Drop toPrefix, and ask the agency for a transfer."
        raise Refused(Fault(Problem.UNREADABLE, f"toPrefix is not fromPrefix. {advice}", number))
    return settings.get("email", "")


def _entry(line: str, number: int) -> Entry:
    cells = _cells(line)
    names, addresses = list(filter(doi.is_doi, cells)), list(filter(is_web_address, cells))
    if len(names) == len(addresses) == 1:  # in any order, and beside any columns of notes
        cells = names + addresses
    name, url, *_ = [*cells, "", ""]
    entry = Entry(Record(name, "other", url), number, given={"url"}, partial=True)
    if len(cells) != 2:
        flaw = f"{quoted(line)} has {len(cells)} fields where 2 belong."
        entry.failure = Fault(Problem.BAD_LINE, f"{flaw} {_HOW}", number)
    return entry


def _cells(line: str) -> list[str]:
    """A DOI may hold commas and semicolons, so only the one before the URL parts the line."""
    line = line.lstrip(_PADDING)
    separator = _SEPARATOR.search(line)
    if "\t" in line or not separator:
        delimiter = "\t"
    elif line.startswith('"') or line.rstrip(_PADDING).endswith('"'):
        delimiter = separator[0].strip() or " "
    else:
        return [line[: separator.start()], line[separator.end() :].rstrip(separator[0] + " ")]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells if cell.strip()]
