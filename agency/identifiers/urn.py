"""URN:NBN, by the rules of the Swiss and German national libraries."""

import re

from agency.errors import AgencyError

_NAMESPACE = re.compile(r"urn:nbn:[a-z]{2}(?::[a-z0-9]+)+(?:-[a-z0-9]+)*")
_URN = re.compile(r"urn:nbn:[a-z]{2}[:-][a-z0-9:/._+-]{2,200}")
_DIGITS = dict(
    zip(
        "0123456789-:_/.+abcdefghijklmnopqrstuvwxyz",
        "1 2 3 4 5 6 7 8 9 41 39 17 43 45 47 49 "
        "18 14 19 15 16 21 22 23 24 25 42 26 27 13 28 29 31 12 32 33 11 34 35 36 37 38".split(),
        strict=True,
    )
)


def key(text: str) -> str:
    return text.strip().lower()


def is_urn(text: str) -> bool:
    return bool(_URN.fullmatch(key(text)))


def namespace(text: str) -> str:
    """The namespace as it is stored: lower case, without its closing hyphen."""
    found = key(text).removesuffix("-")
    if not _NAMESPACE.fullmatch(found) or len(found) > 100:
        raise AgencyError(
            f'"{text}" is not a URN:NBN namespace. Write it like urn:nbn:ch:bel, '
            "or urn:nbn:ch:bel-press for one below that."
        )
    return found


def check_digit(stem: str) -> str:
    run = "".join(_DIGITS[character] for character in key(stem))
    total = sum(place * int(digit) for place, digit in enumerate(run, 1))
    return str(total // int(run[-1]) % 10)


def mint(space: str, number: int) -> str:
    stem = f"{space}-{number}"
    return stem + check_digit(stem)


def is_mistyped(text: str) -> bool:
    """Whether this is a URN whose last character is not its check digit."""
    return is_urn(text) and check_digit(key(text)[:-1]) != key(text)[-1]
