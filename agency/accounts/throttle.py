"""Slowing down whoever guesses passwords.

Failures count against the address that they come from, never against the login, so a stranger
cannot lock a publisher out. They are kept in memory only.
"""

import ipaddress
import time
from dataclasses import dataclass

from agency.errors import TooMany

FREE_FAILURES = 5
LONGEST_PAUSE = 2.0
_LONGEST_LINE = 20.0  # seconds that parallel attempts may queue up
_MEMORY = 600.0
_MAX_SOURCES = 50_000


@dataclass(slots=True)
class _Source:
    failures: int = 0
    failed_at: float = 0.0
    next_turn: float = 0.0


class Throttle:
    """Used from the event loop alone."""

    def __init__(self) -> None:
        self._sources: dict[tuple[str, str], _Source] = {}

    def turn(self, address: str, login: str) -> float:
        """The seconds that this attempt must wait before its password is looked at."""
        moment = time.monotonic()
        source = self._sources.get(_key(address, login))
        if not source or source.failures < FREE_FAILURES or moment - source.failed_at > _MEMORY:
            return 0
        if source.next_turn - moment > _LONGEST_LINE:
            raise TooMany("Too many failed sign-ins from your address. Try again in a minute.")
        pause = min(0.25 * 2 ** min(source.failures - FREE_FAILURES, 8), LONGEST_PAUSE)
        source.next_turn = max(source.next_turn, moment) + pause
        return float(source.next_turn - moment)

    def failed(self, address: str, login: str) -> None:
        source = self._sources.pop(key := _key(address, login), None)
        if not source or time.monotonic() - source.failed_at > _MEMORY:
            source = _Source()
        source.failures += 1
        source.failed_at = time.monotonic()
        self._sources[key] = source
        if len(self._sources) > _MAX_SOURCES:
            del self._sources[next(iter(self._sources))]

    def succeeded(self, address: str, login: str) -> None:
        self._sources.pop(_key(address, login), None)


def network(address: str) -> str:
    """One IPv6 customer has a whole /64."""
    if ":" not in address or "." in address:
        return address
    try:
        return str(ipaddress.ip_network((address, 64), strict=False))
    except ValueError:
        return address


def _key(address: str, login: str) -> tuple[str, str]:
    # Only the role of `user/role` counts, or a new user name would buy new guesses.
    return network(address), login.rpartition("/")[2][:200]
