import pytest

from agency.catalog import search
from agency.catalog.search import Filters
from agency.errors import AgencyError
from tests.batches import article, batch, book


@pytest.fixture(scope="module")
def find(shared_agency):
    shared_agency.deposit(
        batch(
            article("10.5555/lakes", title="Glacial lakes &amp; rivers", author="Müller"),
            article("10.5555/ice", title="Glacial ice, or NOT", year=2020),
            article("10.5555/han", title="中国冰川研究"),
            article("10.5555/long", title="x" * 3000),
        )
    )
    shared_agency.deposit(batch(book("10.6666/book", title="Glacial times")), login="south")
    shared_agency.build()

    def find(text, **filters):
        with shared_agency.database.read() as connection:
            page = search.search(connection, text, Filters(**filters), 10)
        return {held.doi.partition("/")[2] for held in page.found}

    return find


@pytest.mark.parametrize(
    ("text", "filters", "wanted"),
    [
        ("GLACIAL", {}, {"lakes", "ice", "book"}),
        ("muller glacial", {}, {"lakes"}),
        ("冰川", {}, {"han"}),
        ("x" * 3000, {}, {"long"}),
        ("amp", {}, set()),
        ('NOT "ice* OR (', {}, {"ice"}),
        ("§kbook \0 '; --", {}, set()),
        ("https://doi.org/10.5555/ICE", {}, {"ice"}),
        ("10.5555/ice", {"kind": "book"}, set()),
        ("glacial", {"year": 2020}, {"ice"}),
        ("glacial", {"issn": "12345679"}, {"lakes", "ice"}),
        ("", {"kind": "book"}, {"book"}),
        ("", {"prefix": "10.6666"}, {"book"}),
        ("", {"prefix": '10.666"'}, set()),
        ("", {"registrant_id": 2}, {"book"}),
        ("", {}, {"lakes", "ice", "han", "long", "book"}),
    ],
    ids=lambda value: value[:20].replace("\0", "") if isinstance(value, str) else None,
)
def test_words_and_filters(find, text, filters, wanted):
    assert find(text, **filters) == wanted


def test_pages_miss_nothing_and_follow_changes(agency):
    articles = [article(f"10.5555/{n}", title="Other" if n % 50 else "Common") for n in range(1200)]
    agency.deposit(batch(*articles))
    agency.build()
    agency.deposit(batch(article("10.5555/0", title="Changed"), timestamp=200))
    agency.build()
    found, cursor = [], None
    with agency.database.read() as connection:
        while cursor or not found:
            page, cursor = search.search(connection, "common", Filters(), 7, cursor)
            found += page
        with pytest.raises(AgencyError, match="cursor"):
            search.search(connection, "common", Filters(), 7, "x")
    assert {held.doi for held in found} == {f"10.5555/{n}" for n in range(50, 1200, 50)}
    assert [held.id for held in found] == sorted({held.id for held in found}, reverse=True)
