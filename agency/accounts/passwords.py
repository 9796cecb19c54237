"""Passwords are stored with Argon2, and hashed once per process rather than once per request."""

import hmac
import secrets
import threading
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from agency.errors import AgencyError

MIN_LENGTH = 8

_hasher = PasswordHasher()
_slots = threading.BoundedSemaphore(2)  # each hash takes 64 MiB
_secret = secrets.token_bytes(32)
_proven: dict[str, bytes] = {}  # a stored hash, and a keyed digest of the password that fits it


def generate() -> str:
    # Hexadecimal, because some clients put it in a query string without encoding it.
    return secrets.token_hex(16)


def hashed(password: str) -> str:
    if len(password) < MIN_LENGTH:
        raise AgencyError(f"A password needs at least {MIN_LENGTH} characters.")
    with _slots:
        return _hasher.hash(password)


def fits(password: str, stored: str | None) -> bool:
    """With nothing stored it takes as long as with a wrong password, and so names no login."""
    proof = hmac.digest(_secret, password.encode(), "sha256")
    if stored and hmac.compare_digest(_proven.get(stored, b""), proof):
        return True
    try:
        with _slots:
            _hasher.verify(stored or _decoy(), password)
    except VerificationError:
        return False
    _proven[stored or ""] = proof
    return True


@cache
def _decoy() -> str:
    return _hasher.hash(generate())
