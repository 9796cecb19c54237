"""What an OAI-PMH request may say, and the protocol's errors."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from agency.errors import AgencyError
from agency.harvest import stamps

END_OF_TIME = stamps.of(datetime(9999, 12, 31, tzinfo=UTC))

_WORD = r"[A-Za-z0-9_.!~*'()-]+"
SET_SPEC = rf"{_WORD}(?::{_WORD})*"

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}Z)?")
_SYNTAX = {"metadataPrefix": re.compile(_WORD), "set": re.compile(SET_SPEC)}
_LONGEST_VALUE = 8000
_DAY = 86_400 * stamps.SECOND

_SELECTION = (("metadataPrefix",), ("from", "until", "set", "resumptionToken"))
_VERBS = {  # the required arguments, and the optional ones
    "Identify": ((), ()),
    "ListMetadataFormats": ((), ("identifier",)),
    "ListSets": ((), ("resumptionToken",)),
    "GetRecord": (("identifier", "metadataPrefix"), ()),
    "ListIdentifiers": _SELECTION,
    "ListRecords": _SELECTION,
}


class OaiError(AgencyError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def check(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments, or else badVerb or badArgument."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give exactly one verb, out of {', '.join(_VERBS)}.")
    required, optional = _VERBS[verbs[0]]
    arguments: dict[str, str] = {}
    for name, value in pairs:
        if name not in ("verb", *required, *optional):
            raise _bad(f'{verbs[0]} takes no argument "{name[:100]}".')
        if name in arguments:
            raise _bad(f"{name} is given twice.")
        _check_value(name, value)
        arguments[name] = value
    if "resumptionToken" in arguments:
        if len(arguments) > 2:
            raise _bad("Send a resumptionToken with the verb alone.")
    elif missing := [name for name in required if name not in arguments]:
        raise _bad(f"{verbs[0]} needs {' and '.join(missing)}.")
    period(arguments)
    return arguments


def period(arguments: dict[str, str]) -> tuple[int, int]:
    """The first stamp that `from` and `until` select, and the first after those."""
    first, last = arguments.get("from"), arguments.get("until")
    start, end = _stamp("from", first) if first else 0, END_OF_TIME
    if last:
        end = _stamp("until", last) + (stamps.SECOND if "T" in last else _DAY)
    if first and last and len(first) != len(last):
        raise _bad("Give both from and until as days, or both to the second.")
    if first and last and first > last:
        raise _bad("from is later than until.")
    return max(start, 0), min(max(end, 0), END_OF_TIME)


def _check_value(name: str, value: str) -> None:
    if not 0 < len(value) <= _LONGEST_VALUE:
        raise _bad(f"{name} is {'too long' if value else 'empty'}.")
    if name in _SYNTAX and not _SYNTAX[name].fullmatch(value):
        raise _bad(f"{name} holds a character that the protocol does not allow there.")


def _stamp(name: str, text: str) -> int:
    if _DATE.fullmatch(text):
        with suppress(ValueError):
            return stamps.of(datetime.fromisoformat(text).replace(tzinfo=UTC))
    raise _bad(f"{name} is not a date. Write it like 2024-05-31 or 2024-05-31T14:05:00Z.")


def _bad(message: str) -> OaiError:
    return OaiError("badArgument", message)
