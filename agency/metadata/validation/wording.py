"""Names, values and lists as a fault's text shows them."""

from collections.abc import Iterable
from difflib import get_close_matches

from agency.metadata.validation.schemas import PREFIXES


def split(tag: str) -> tuple[str, str]:
    """The namespace and the local name."""
    namespace, _, local = tag.rpartition("}")
    return namespace[1:], local


def name(tag: str) -> str:
    """A name with its customary prefix, whichever the file uses."""
    namespace, local = split(tag)
    return f"{PREFIXES[namespace]}:{local[:60]}" if namespace in PREFIXES else local[:60]


def shown(tag: str) -> str:
    return f"<{name(tag)}>"


def one_of(items: Iterable[str], most: int = 12) -> str:
    *first, last = list(items) or ["nothing"]
    if len(first) >= most:
        return f"{', '.join(first[:most])} or one of {len(first) + 1 - most} more"
    return f"{', '.join(first)} or {last}" if first else last


def nearest(word: str, candidates: Iterable[str]) -> str:
    """The candidate that `word` is probably a slip for, if any."""
    by_spelling = {split(candidate)[1].lower(): candidate for candidate in candidates}
    found = get_close_matches(word[:60].lower(), by_spelling, n=1, cutoff=0.75)
    return by_spelling[found[0]] if found else ""
