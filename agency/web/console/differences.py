"""What changed between two versions of a record, field by field."""

from difflib import SequenceMatcher
from typing import NamedTuple

from msgspec import to_builtins

from agency.metadata.record import Record

MAX_ITEMS = 100  # shown as removed, and as added, of one field

_LABELS = {
    "doi": "DOI",
    "url": "URL",
    "container": "Published in",
    "container_doi": "DOI of the container",
    "issns": "ISSNs",
    "isbns": "ISBNs",
    "ddc": "DDC",
    "values": "Further URLs and values",
}


class Difference(NamedTuple):
    label: str
    removed: list[str]
    added: list[str]


def between(old: Record, new: Record) -> list[Difference]:
    return [
        _difference(field, _items(getattr(old, field)), _items(getattr(new, field)))
        for field in Record.__struct_fields__
        if getattr(old, field) != getattr(new, field)
    ]


def _difference(field: str, old: list[str], new: list[str]) -> Difference:
    removed, added = [], []
    for kind, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            removed += old[start:end]
            added += new[new_start:new_end]
    label = _LABELS.get(field) or field.replace("_", " ").capitalize()
    return Difference(label, _shortened(removed), _shortened(added))


def _shortened(items: list[str]) -> list[str]:
    rest = len(items) - MAX_ITEMS
    return [*items[:MAX_ITEMS], f"and {rest:,} more"] if rest > 0 else items


def _items(value: object) -> list[str]:
    return [_said(to_builtins(v)) for v in (value if isinstance(value, tuple) else [value]) if v]


def _said(value: object) -> str:
    if isinstance(value, dict):
        return " · ".join(f"{name.replace('_', ' ')}: {_said(v)}" for name, v in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(map(_said, value))
    return "yes" if value is True else str(value)
