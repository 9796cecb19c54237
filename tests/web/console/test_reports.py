from datetime import UTC, datetime

import pytest

from agency.web.console import charts
from tests.batches import article, batch, citations, doi_data, journal
from tests.web.console.visitor import Visitor

ORCID = "<ORCID>https://orcid.org/0000-0002-1825-0097</ORCID>"
CITED = citations("<doi>10.1000/x</doi>")


def shares(visitor, **query):
    return visitor.open("/console/reports", **query).texts("//*[@class='share']/span[2]/span")[:2]


def this_month(visitor, title):
    return visitor.texts(f"//section[h2='{title}']//tbody/tr[1]/td")[1:]


def test_the_totals_follow_updates_withdrawals_transfers_and_full_builds(agency, north, staff):
    works = article("10.5555/a", person=ORCID), article("10.5555/b"), article("10.5555/c")
    agency.deposit(batch(journal(*works, journal_data=doi_data("10.5555/journal"))))
    agency.build()
    assert shares(north) == ["1 of 3", "0 of 3"]
    agency.deposit(batch(article("10.5555/b", after=CITED), timestamp=101))
    agency.run("doi", "withdraw", "10.5555/c", "--reason", "A mistake")
    agency.build()
    assert shares(north) == ["1 of 2", "1 of 2"]
    agency.run("transfer", "dois", "10.5555/a", "--to", "south")
    agency.build("--full")
    assert shares(north) == ["0 of 1", "1 of 1"]
    assert this_month(north, "Deposits by month") == ["4", "1"]
    assert shares(staff, registrant="south") == ["1 of 1", "0 of 1"]


def test_a_limited_login_has_its_own_figures(agency):
    agency.run("prefix", "allocate", "north", "10.7777")
    agency.add_login("north", "limited", "--prefix", "10.7777")
    agency.deposit(batch(article("10.5555/a", person=ORCID), article("10.7777/b")))
    agency.build()
    visitor = Visitor(agency, "limited")
    assert shares(visitor) == ["0 of 1", "0 of 1"]
    assert this_month(visitor, "Deposits by month") == ["1", "0"]


def test_resolutions_and_failures_are_reported(agency, north):
    agency.deposit(batch(article("10.5555/a")))
    reader = {
        "User-Agent": "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
    }
    for name in ("10.5555/a", "10.5555/a", "10.5555/typo", "10.6666/theirs"):
        agency.http.get(f"/{name}", headers=reader)
    agency.restart()  # which stores the counts
    assert this_month(north.open("/console/reports"), "Resolutions by month") == ["2"]
    assert this_month(north, "Failed resolutions by month") == ["1"]
    assert north.texts("//td[@class='mono']") == ["10.5555/typo"]


def test_a_chart_spans_the_turn_of_the_year(monkeypatch):
    monkeypatch.setattr(charts, "now", lambda: datetime(2025, 1, 31, tzinfo=UTC))
    chart = charts.by_month({"A": {"2024-01": 9, "2024-02": 1, "2024-12": 2, "2025-01": 3}})
    assert [column.values[0] for column in chart.columns] == [1, *[0] * 9, 2, 3]


@pytest.mark.parametrize(
    ("number", "text"), [(999, "999"), (1250, "1.2k"), (9999, "10k"), (999_999, "1.0M")]
)
def test_numbers_are_shortened(number, text):
    assert charts.short(number) == text
