"""From what a caller sent to its answers."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Sequence

from sqlalchemy import Connection

from agency.catalog.entries import Entry
from agency.catalog.matching import matcher
from agency.catalog.matching.verdicts import Verdict
from agency.catalog.queries import batches, lines
from agency.catalog.queries.query import Answer, Batch, Query
from agency.errors import TooLarge
from agency.metadata import decoding
from agency.metadata.text import words

MOST_QUERIES = 5000  # in one direct request

_XML = re.compile(r"\s*<(?:[?!]|[\w:]*(?:query|batch|html))", re.IGNORECASE)
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")


def read(sent: str | bytes, most: int = MOST_QUERIES) -> Batch:
    """Bytes are a file as it was saved; text has been decoded already."""
    text = _decoded(sent) if isinstance(sent, bytes) else sent.lstrip("\ufeff")
    text = text.replace("\0", "\ufffd")
    if not _XML.match(text):
        batch = lines.read(text, most + 1)
    elif isinstance(sent, bytes):
        batch = batches.read(sent, most + 1)
    else:
        declared = _DECLARATION.match(text)
        batch = batches.read(
            text[declared.end() if declared else 0 :].encode(errors="replace"), most + 1
        )
    if len(batch.queries) > most:
        upload = "Send them as a file to /servlet/deposit, with operation=doQueryUpload."
        advice = upload if most == MOST_QUERIES else "Split the file."
        raise TooLarge(f"There are more than {most:,} queries, the limit. {advice}")
    return batch


def _decoded(content: bytes) -> str:
    """UTF-8 and Windows-1252 may be mixed: a line pasted from elsewhere spoils no other."""
    if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) or b"\0" in content[:8]:
        return decoding.read_text(content)
    return content.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES)


def answer(connection: Connection, queries: Sequence[Query]) -> list[Answer]:
    flaws = [query.flaw or _flaw(query) for query in queries]
    sound = [query.cited for query, flaw in zip(queries, flaws, strict=True) if not flaw]
    verdicts = iter(matcher.match(connection, sound))
    return [
        Answer(query, "malformed", flaw) if flaw else _answer(query, next(verdicts))
        for query, flaw in zip(queries, flaws, strict=True)
    ]


def _flaw(query: Query) -> str:
    if query.cited.doi or query.cited.text or matcher.is_specific(query.cited):
        return ""
    return "give the first author or the first page"


def _answer(query: Query, verdict: Verdict) -> Answer:
    for field in query.exact if verdict.status == "resolved" else ():
        if not _is_exact(query, field, verdict.hits[0]):
            return Answer(query, "unresolved", f"in the nearest record {field} is not exact")
    return Answer(query, verdict.status, verdict.reason, verdict.hits)


def _is_exact(query: Query, field: str, hit: Entry) -> bool:
    """Equal but for case, accents and punctuation."""
    held = {
        "author": hit.surnames[:1],
        "article_title": (hit.title, *hit.titles),
        "journal_title": hit.sources,
        "series_title": hit.sources,
        "volume_title": (hit.title, *hit.titles) if hit.is_whole else hit.sources,
        "volume": (hit.volume,),
        "issue": (hit.issue,),
        "first_page": (hit.first_page, hit.article_number),
        "year": tuple(map(str, hit.years)),
        "issn": hit.issns,
        "edition": (hit.edition,),
        "component_number": (hit.component_number,),
    }.get(field)
    cited = "".join(words(getattr(query.cited, field)))
    return held is None or any("".join(words(value)) == cited for value in held)
