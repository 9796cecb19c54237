"""Text as records hold it, and as it is compared."""

import re
import unicodedata

from anyascii import anyascii

_WORD = re.compile(r"[a-z0-9]+")


def clean(text: str | None) -> str:
    """Single spaces and composed accents."""
    if not text:
        return ""
    text = " ".join(text.split())
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def words(text: str) -> list[str]:
    """Lower-case ASCII words, whatever the script, accents and punctuation."""
    return _WORD.findall((text if text.isascii() else anyascii(text)).lower())
