"""From what a caller sent to a batch of queries."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE

from agency.catalog.queries import lines, query_batch
from agency.catalog.queries.query import Batch
from agency.errors import TooLarge
from agency.metadata import decoding

MAX_PER_REQUEST = 5000
MAX_PER_FILE = 100_000

_XML = re.compile(r"\s*<(?:[?!]|[\w:]*(?:query|batch|html))", re.IGNORECASE)
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")


def request(sent: str | bytes) -> Batch:
    upload = "Send them as a file to /servlet/deposit, with operation=doQueryUpload."
    return _read(sent, MAX_PER_REQUEST, upload)


def file(content: bytes) -> Batch:
    return _read(content, MAX_PER_FILE, "Split the file.")


def _read(sent: str | bytes, most: int, advice: str) -> Batch:
    """Bytes are a file as it was saved; text has been decoded already."""
    text = _decoded(sent) if isinstance(sent, bytes) else sent.lstrip("\ufeff")
    text = text.replace("\0", "\ufffd")
    if not _XML.match(text):
        batch = lines.read(text, most + 1)
    elif isinstance(sent, bytes):
        batch = query_batch.read(sent, most + 1)
    else:
        declared = _DECLARATION.match(text)
        batch = query_batch.read(
            text[declared.end() if declared else 0 :].encode(errors="replace"), most + 1
        )
    if len(batch.queries) > most:
        raise TooLarge(f"There are more than {most:,} queries, the limit. {advice}")
    return batch


def _decoded(content: bytes) -> str:
    """UTF-8 and Windows-1252 may be mixed: a line pasted from elsewhere spoils no other."""
    if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) or b"\0" in content[:8]:
        return decoding.read_text(content)
    return content.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES)
