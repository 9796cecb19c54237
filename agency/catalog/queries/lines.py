"""Queries one a line: piped fields, a DOI or URN, or a reference as free text."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from agency.catalog.queries.query import LONGEST, Batch, Query
from agency.metadata.batch import Head
from agency.metadata.record import Reference

_LINE = re.compile(r"[^\r\n]+")
_FILE_HEADER = re.compile(r"H\s*:.*?\b(?:email|pid)\s*=\s*([^;\s]*)|H\s*:\s*\w+\s*=", re.IGNORECASE)
_NAME = (
    r"(?:doi[:\s]\s*|info:doi/|urn:doi:|https?://[^/\s|]+/|(?:dx\.|www\.)?doi\.org/)*10\.[\w.]+/\S*"
)
_NAME_LINE = re.compile(
    rf"[|\s]*?(?:(?!{_NAME})([^|]*)\|)??\s*({_NAME}|urn:nbn:\S*)", re.IGNORECASE
)
_COLUMNS = re.compile(
    r"(?:(?:is[sb]n|ser|series|vol|volume|journal|title|first|author|surname|issue|edition|page|"
    r"year|component|number|resource|type|key|doi|id|reference|citation|s)[\W_]*)+",
    re.IGNORECASE,
)
_KEYED = re.compile(r"([^\s|]*)\s*\|\s*(.+)")
_YEAR = re.compile(r"\d{4}\D?")
_TYPES = ("", "full_text", "abstract_only", "bibliographic_record")
_INVISIBLE = " \t\ufeff\u200b\xa0\u3000\x1a"


def read(text: str, most: int) -> Batch:
    head = Head()
    return Batch(list(islice(_queries(text, head), most)), head)


def _queries(text: str, head: Head) -> Iterator[Query]:
    """`head` takes the address from a first line like `H:email=...`."""
    at_top = True
    for match in _LINE.finditer(text):
        if not (line := match[0].strip(_INVISIBLE).strip()):
            continue
        if line[0] == '"' == line[-1] and '"' not in line[1:-1].replace('""', ""):
            line = line[1:-1].replace('""', '"')  # as a spreadsheet saves a single column
        if at_top and (header := _FILE_HEADER.match(line)):
            head.email = header[1] or ""
        elif not (at_top and len(line) < 200 and _COLUMNS.fullmatch(line.strip('"|'))):
            at_top = False
            yield _query(line)


def _query(line: str) -> Query:
    if len(line) > LONGEST:
        flaw = f"the line is longer than {LONGEST:,} characters"
        return Query(Reference(), line[:200], flaw=flaw)
    bars = line.count("|")
    if bars < 8 and (named := _NAME_LINE.fullmatch(line.rstrip("| "))):
        return Query(Reference(key=(named[1] or "").strip(), doi=named[2]), line)
    if bars < 2 and line.count("\t") < 6:
        key, text = keyed.groups() if (keyed := _KEYED.fullmatch(line)) else ("", line)
        return Query(Reference(key=key, text=text), line)
    fields = [field.strip() for field in _split(line)]
    return _fielded(fields, line)


def _split(line: str) -> list[str]:
    if '"' in line and re.search(r'(?:^|\|)"[^"]*(?:""[^"]*)*"(?:\||$)', line):
        return next(csv.reader([line], delimiter="|"))
    return line.split("|")


def _fielded(fields: list[str], line: str) -> Query:
    count = len(fields)
    for size in (10, 12):  # a DOI may hold bars
        if count > size and fields[size - 1].startswith("10.") and "/" in fields[size - 1]:
            fields, count = [*fields[: size - 1], "|".join(fields[size - 1 :])], size
    if count in (11, 13) and not fields[-1] and (count == 13 or _has_spare_bar(fields)):
        fields, count = fields[:-1], count - 1
    if count in (9, 10):
        issn, title, author, volume, issue, page, year, _, key, name = (*fields, "")[:10]
        cited = Reference(
            key,
            name,
            issn=issn,
            journal_title=title,
            author=author,
            volume=volume,
            issue=issue,
            first_page=page,
            year=year,
        )
        return Query(cited, line, "journal")
    if count in (11, 12):
        number, series, title, author, volume, edition, page, year, part, _, key, name = (
            *fields,
            "",
        )[:12]
        is_isbn = sum(map(str.isdigit, number.split(",")[0])) > 8
        cited = Reference(
            key,
            name,
            issn="" if is_isbn else number,
            isbn=number if is_isbn else "",
            series_title=series,
            volume_title=title,
            author=author,
            volume=volume,
            first_page=page,
            year=year,
            edition=edition,
            component_number=part,
        )
        return Query(cited, line, "book")
    flaw = (
        f"the line has {count} field{'s' * (count != 1)}, and a query has 10 or 12, parted by bars"
    )
    return Query(Reference(), line, flaw=flaw)


def _has_spare_bar(fields: list[str]) -> bool:
    """Eleven fields are a book's without its last bar, unless the year is where a journal's is."""
    return bool(_YEAR.fullmatch(fields[6])) and fields[7] in _TYPES
