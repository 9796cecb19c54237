"""E-mail addresses."""

import re

_ATOM = r"[\w!#$%&'*+/=?^`{|}~-]+"
_ADDRESS = re.compile(rf"{_ATOM}(?:\.{_ATOM})*@[\w-]+(?:\.[\w-]+)*")


def is_address(text: str) -> bool:
    """One bare address, with nothing in it that a mail header would read as syntax."""
    return len(text) <= 254 and "=?" not in text and bool(_ADDRESS.fullmatch(text))
