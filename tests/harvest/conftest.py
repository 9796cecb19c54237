from datetime import UTC, datetime

import pytest

from agency.harvest import stamps, verbs
from jobs import build


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr(verbs, "PAGE", 2)


@pytest.fixture
def set_clock(monkeypatch):
    """Stops the clocks of the database and of the build at the given time."""

    def stop_at(text):
        moment = datetime.fromisoformat(text).replace(tzinfo=UTC)
        monkeypatch.setattr(stamps, "clock", lambda connection: stamps.of(moment))
        monkeypatch.setattr(build, "now", lambda: moment)

    return stop_at
