"""A log as people read it: problems first, and each fault beside the line that caused it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from agency.deposits import log
from agency.deposits.log import Outcome
from agency.metadata.decoding import source_lines, unpack
from agency.metadata.faults import Fault, Refused

STATUSES = ("Failure", "Warning", "Success")

_WIDTH = 200  # characters shown of one line
_COLUMN = re.compile(r"\bcolumn (\d{1,9})")
_END = b"</record_diagnostic>"


class Line(NamedTuple):
    number: int
    text: str


def part_of_log(xml: bytes, statuses: Sequence[str], start: int, count: int) -> list[Outcome]:
    """A log may hold 200,000 records, so only those that are shown get parsed."""
    tags = [f'<record_diagnostic status="{status}"'.encode() for status in statuses]
    places = [found.start() for tag in tags for found in re.finditer(tag, xml)]
    records = [xml[at : xml.index(_END, at)] + _END for at in places[start : start + count]]
    return log.read(b"<log>%b</log>" % b"".join(records)).outcomes


def excerpts(content: bytes, limit: int, outcomes: Sequence[Outcome]) -> dict[Fault, list[Line]]:
    """For each fault with a line number, that line and its neighbours."""
    try:
        lines = source_lines(unpack(content, limit))
    except Refused:
        return {}
    return {fault: list(_around(lines, fault)) for each in outcomes for fault in each.faults}


def _around(lines: Sequence[str], fault: Fault) -> Iterator[Line]:
    if not fault.line:
        return
    first = max(fault.line - 1, 1)
    shown = [line[:_WIDTH] for line in lines[first - 1 : fault.line + 1]]
    indent = min((len(s) - len(s.lstrip()) for s in shown if s.strip()), default=0)
    column = int(found[1]) if (found := _COLUMN.search(fault.text)) else 0
    for number in range(first, first + len(shown)):
        line, start = lines[number - 1], indent
        if number == fault.line and column > indent + _WIDTH:
            start = column - _WIDTH // 2
        before, after = "…" * (start > indent), "…" * (len(line) > start + _WIDTH)
        yield Line(number, before + line[start : start + _WIDTH] + after)
