"""The wordings that several exports, and the pages, share."""

from functools import lru_cache

import pycountry

from agency.identifiers.url import is_web_address
from agency.metadata.record import Contributor, Record


def title(record: Record) -> str:
    """An issue or a volume seldom has a title of its own, and goes by its journal's."""
    if record.full_title or record.kind not in ("journal_issue", "journal_volume"):
        return record.full_title
    return joined(record.container, *_numbering(record))


def inverted(person: Contributor) -> str:
    return joined(person.name, person.given, person.suffix)


def spoken(person: Contributor) -> str:
    return joined(person.given, person.name, person.suffix, by=" ")


def pages(record: Record, dash: str = "-") -> str:
    if record.first_page and record.last_page not in ("", record.first_page):
        return f"{record.first_page}{dash}{record.last_page}"
    return record.first_page


def source(record: Record) -> str:
    """Where the work appeared, in a line."""
    if not (container := record.container or record.series or record.event):
        return ""
    span = pages(record, "\u2013")
    place = span and f"{'p.' if span == record.first_page else 'pp.'} {span}"
    number = record.article_number and f"article {record.article_number}"
    return joined(container, *_numbering(record), place or number)


def publisher(record: Record) -> str:
    """An institution that is known only by its identifier is no name to print."""
    return record.publisher or ("" if is_web_address(record.institution) else record.institution)


def date_parts(date: str) -> list[int]:
    return [int(part) for part in date.split("-") if part]


@lru_cache(maxsize=1024)
def language(code: str) -> str:
    """As ISO 639-3, or nothing where the code names no language."""
    primary = code.replace("_", "-").partition("-")[0]
    fields = ("alpha_2", "alpha_3", "bibliographic", "name")
    found = (pycountry.languages.get(**{field: primary}) for field in fields if primary)
    return next((str(each.alpha_3) for each in found if each), "")


def joined(*parts: str, by: str = ", ") -> str:
    return by.join(filter(None, parts))


def _numbering(record: Record) -> tuple[str, str]:
    return record.volume and f"vol. {record.volume}", record.issue and f"no. {record.issue}"
