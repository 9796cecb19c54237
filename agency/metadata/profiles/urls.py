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
    email, entries, columns = "", list[Entry](), 2
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line.strip(_PADDING + '"') or line.startswith(("#", "```")):
            continue
        if _HEADER.match(line):
            email = _header(line, number)
        elif entries or "10." in line or "://" in line:
            entries.append(_entry(line, number, columns))
        else:  # a title, or column headings
            columns = max(len(_split(line, mark)) for mark in ",;")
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


def _entry(line: str, number: int, columns: int) -> Entry:
    """DOIs and URLs may hold commas, so further cells are notes only if tabs or headings say so."""
    separator = _SEPARATOR.search(line) or re.search("[,;]", line)
    mark = "\t" if "\t" in line or not separator else separator[0].strip() or " "
    cells = _split(line, mark)
    names, addresses = list(filter(doi.is_doi, cells)), list(filter(is_web_address, cells))
    if len(names) == len(addresses) == 1 and (mark == "\t" or len(cells) <= max(columns, 2)):
        cells = names + addresses
    name, url, *_ = [*cells, "", ""]
    entry = Entry(Record(name, "other", url), number, given={"url"}, partial=True)
    if len(cells) != 2:
        flaw = f"{quoted(line)} has {len(cells)} fields where 2 belong."
        entry.failure = Fault(Problem.BAD_LINE, f"{flaw} {_HOW}", number)
    return entry


def _split(line: str, mark: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells if cell.strip()]
