import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from sqlalchemy.exc import OperationalError

from agency.accounts import registrants
from agency.clock import now
from agency.directory import names
from agency.usage import counting, reports, tallies
from agency.usage.counting import Counter
from agency.usage.tallies import Tally
from tests.batches import article, batch
from tests.harness import wait_for

BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
ROBOTS = ["", "Googlebot/2.1", "AhrefsBot/7.0", "curl/8.5.0", "python-requests/2.32"]


class Site:
    """An agency where north has a DOI under each of two prefixes."""

    def __init__(self, agency):
        self.agency, self.database = agency, agency.database
        agency.run("prefix", "allocate", "north", "10.7777")
        agency.deposit(batch(article("10.5555/a"), article("10.7777/b", page=7)))
        self.a, self.b = (self.read(names.get, doi).id for doi in ("10.5555/a", "10.7777/b"))
        self.north, self.south = (self.read(registrants.named, n).id for n in ("north", "south"))

    def read(self, function, *arguments):
        with self.agency.database.read() as connection:
            return function(connection, *arguments)

    def totals(self, function, *arguments):
        return [month.total for month in self.read(function, *arguments)]

    def failed(self):
        return {name: n for name, n, _ in self.read(reports.failed_names, ["10.5555"], 100)}

    def store(self, resolved=(), failed=(), **more):
        tally = Tally(**more)
        tally.resolved.update(resolved)
        tally.failed.update(failed)
        tallies.store(self.database, tally)

    def flush(self, counter):
        asyncio.run(counter.flush(self.database))


@pytest.fixture
def site(agency):
    return Site(agency)


def test_the_resolver_counts_readers_and_stores_the_rest_at_shutdown(site):
    for user_agent in [BROWSER, BROWSER, *ROBOTS]:
        for path in ("/10.5555/A", "/10.5555/missing"):
            site.agency.http.get(path, headers={"user-agent": user_agent})
    site.agency.restart()
    assert site.read(reports.of_doi, site.a) == [(f"{now():%Y-%m}", 2)]
    assert site.failed() == {"10.5555/missing": 2}


def test_counts_are_stored_in_the_background(site, monkeypatch):
    monkeypatch.setattr(counting, "FLUSH_SECONDS", 0.01)

    async def serve():
        async with counting.running(site.database) as counter:
            for user_agent in [BROWSER, *ROBOTS]:
                counter.resolved(site.a, user_agent)
            return await asyncio.to_thread(wait_for, lambda: site.totals(reports.of_doi, site.a))

    assert asyncio.run(serve()) == site.totals(reports.of_doi, site.a) == [1]


def test_counts_go_by_month_owner_and_prefix(site):
    site.store([site.a, site.a, site.b], since=datetime(2024, 4, 30, tzinfo=UTC))
    site.store([site.a], since=datetime(2024, 5, 1, tzinfo=UTC))
    site.agency.run("transfer", "dois", "10.5555/a", "--to", "south")
    site.store([site.a] * 4, since=datetime(2024, 5, 2, tzinfo=UTC))
    assert site.read(reports.of_doi, site.a) == [("2024-05", 5), ("2024-04", 2)]
    assert site.totals(reports.of_registrant, site.north) == [1, 3]
    assert site.totals(reports.of_registrant, site.north, {"10.7777"}) == [1]
    assert site.totals(reports.of_registrant, site.north, set()) == []
    assert site.totals(reports.of_registrant, site.south) == [4]


def test_failed_names_are_kept_for_allocated_prefixes_until_they_are_registered(site):
    counter = Counter()
    asked = ["10.5555/Lost", "doi:10.5555/lost", "10.5555/a b\0", "10.6666/x", "10.9/x", "10.\0"]
    for name in [*asked, "favicon.ico"]:
        counter.failed(name, BROWSER)
    site.flush(counter)
    assert site.failed() == {"10.5555/Lost": 2, "10.5555/a b\ufffd": 1}
    assert site.totals(reports.failures, ["10.5555", "10.9"]) == [3]
    site.agency.deposit(batch(article("10.5555/LOST", page=9)))
    assert list(site.failed()) == ["10.5555/a b\ufffd"]


def test_made_up_names_fill_neither_the_table_nor_the_place_of_real_ones(site, monkeypatch):
    monkeypatch.setattr(tallies, "KEPT_NAMES", 3)
    site.store(failed=[f"10.5555/old{n}" for n in range(6)] * 2 + ["10.5555/printed"] * 9)
    for flood in range(3):
        site.store(failed=[f"10.5555/{flood}-{n}" for n in range(50)])
    for _ in range(3):
        site.store(failed=["10.5555/new"])
    assert list(site.failed().items())[:2] == [("10.5555/printed", 9), ("10.5555/new", 3)]
    assert len(site.failed()) <= 6
    assert site.totals(reports.failures, ["10.5555"]) == [174]


def test_counts_wait_in_bounded_memory_while_the_database_is_down(site, monkeypatch):
    def fail(*_):
        raise OperationalError("", None, OSError("down"))

    counter = Counter()
    monkeypatch.setattr(counting, "MAX_FAILED_NAMES", 2)
    with monkeypatch.context() as patch:
        patch.setattr(site.database, "write", fail)
        for n in range(20):
            counter.resolved(site.a, BROWSER)
            counter.failed(f"10.5555/{n}", BROWSER)
            site.flush(counter)
    site.flush(counter)
    assert site.totals(reports.of_doi, site.a) == [20]
    assert list(site.failed()) == ["10.5555/0", "10.5555/1", "10.5555/2"]


def test_several_processes_lose_no_count(site):
    def flush(turn):
        site.store([site.a, site.b][::turn], ["10.5555/x", "10.7777/y"][::turn])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(flush, [1, -1] * 8))
    assert site.totals(reports.of_registrant, site.north) == [32]
    assert site.failed() == {"10.5555/x": 16}


def test_the_command_shows_a_registrant_or_a_doi(site):
    def rows(name):
        return [line.split() for line in site.agency.run("usage", name).splitlines()]

    site.store([site.a, site.b], ["10.5555/lost"] * 3, since=datetime(2024, 5, 1, tzinfo=UTC))
    assert rows("north")[1] == ["2024-05", "2", "3"]
    assert rows("north")[-1][:2] == ["10.5555/lost", "3"]
    assert rows("doi:10.5555/A")[1:] == [["2024-05", "1"]]
    assert rows("south")[0] == ["No", "resolutions", "yet."]
