import csv

import pytest

from agency.identifiers import urn
from agency.web.console import paging, spreadsheet
from tests.batches import article, batch, citations, url_of
from tests.web.console.visitor import Visitor

PAGE = "/console/dois/10.5555/a"


def found(visitor, text):
    return visitor.open("/console/dois").press("Search", q=text).first_cells()


def test_a_doi_is_found_at_once_and_by_words_once_built(agency, north):
    agency.run("urn", "allocate", "north", "urn:nbn:ch:bel")
    agency.deposit(batch(article("10.5555/Tide.1", title="Salt"), article("10.5555/wave")))
    for text in ("10.5555/tid", "https://doi.org/10.5555/TIDE.1", urn.mint("urn:nbn:ch:bel", 1)):
        assert found(north, text) == ["10.5555/Tide.1"]
    assert found(north, "salt") == []
    agency.build()
    assert found(north, "salt") == ["10.5555/Tide.1"]


def test_a_limited_login_pages_through_its_prefixes_alone(agency, monkeypatch):
    monkeypatch.setattr(paging, "SIZE", 2)
    agency.run("prefix", "allocate", "north", "10.5555.1", "10.5556")
    agency.add_login("north", "two", "--prefix", "10.5555", "--prefix", "10.5555.1")
    names = [f"{p}/{n}" for n in range(3) for p in ("10.5555", "10.5556", "10.5555.1")]
    agency.deposit(batch(*map(article, names)))
    agency.build()
    own, visitor = [name for name in names if "5556" not in name], Visitor(agency, "two")
    assert found(visitor, "") == found(visitor, "10.55") == sorted(own)
    assert found(visitor, "study") == own[::-1]
    assert found(visitor, "10.5556") == []


@pytest.mark.parametrize("name", ["10.5555/(sici)<1:a>2.0.co;2-#", "10.5555/../a?b=%41/"])
def test_an_odd_doi_has_a_working_page(shared_agency, name):
    shared_agency.deposit(batch(article(name)))
    visitor = Visitor(shared_agency, "north").open("/console/dois", q=name).follow(name)
    assert visitor.press("Save the URL", url="https://example.org/x").texts("//h1") == [name]
    assert shared_agency.resolve(name) == "https://example.org/x"


def test_a_refused_url_stays_in_its_field(agency, north):
    agency.deposit(batch(article("10.5555/a")))
    north.open(PAGE).press("Save the URL", url="example.org/a")
    assert north.status == 400 and north.refusal and north.value("url") == "example.org/a"
    assert agency.resolve("10.5555/a") == url_of("10.5555/a")


def test_versions_are_compared_and_brought_back(agency, north):
    def cited(*texts):
        return citations(*(f"<unstructured_citation>{t}</unstructured_citation>" for t in texts))

    agency.deposit(batch(article("10.5555/a", title="Old", after=cited("One"))))
    agency.deposit(
        batch(article("10.5555/a", title="New", after=cited("One", "Two")), timestamp=101)
    )
    north.open(PAGE).follow("Changes")
    assert north.texts("//del") == ["Removed: Old"]
    assert north.texts("//ins") == ["Added: New", "Added: key: r2 · text: Two"]
    assert north.open(PAGE).press("Bring back").texts("//ins") == ["Added: Old"]
    assert agency.record("10.5555/a").title == "New"
    assert north.press("Bring it back").notice == "Version 1 is back, as version 3."
    assert agency.record("10.5555/a").title == "Old"


def test_a_timestamp_lock_out_is_lifted(agency, north):
    agency.deposit(batch(article("10.5555/a"), timestamp=20240105072246102))
    update = batch(article("10.5555/a", title="New"), timestamp=1704539208)
    assert agency.deposit(update).statuses == ["Failure"]
    north.open("/console/submissions/2").follow("Reset the stored timestamp").press("Reset")
    assert agency.deposit(update).statuses == ["Success"]
    assert "timestamp reset" in agency.run("audit")


def test_a_conflict_is_settled_and_the_alias_undone(agency, north):
    agency.deposit(batch(*(article(f"10.5555/{s}", title="Twins") for s in "abc")))
    north.open("/console/submissions/1").follow("Settle").press("Keep this one: 10.5555/b")
    assert north.texts("//main//li") == ["10.5555/a", "10.5555/c"]
    assert "There are no conflicts" in north.press("Settle the conflict").text
    assert "alias of 10.5555/b" in north.open(PAGE).text
    north.press("Restore it")
    assert north.open("/console/conflicts").first_cells() == ["10.5555/a", "10.5555/b"]
    north.open(PAGE).press("Make an alias", primary="10.5555/b").press("Make it an alias")
    assert north.open("/console/conflicts").first_cells() == []


def test_the_export_has_every_doi_and_no_formula(agency, north, monkeypatch):
    monkeypatch.setattr(spreadsheet, "CHUNK", 2)
    titles = ["=1+1", 'Café, "au" lait', "@x", "Plain", "-2"]
    agency.deposit(batch(*(article(f"10.5555/{n}", title=t) for n, t in enumerate(titles))))
    text = north.open("/console/dois").follow("Export").reply.content.decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["doi"] for row in rows] == [f"10.5555/{n}" for n in range(5)]
    assert [row["title"] for row in rows] == ["'=1+1", titles[1], "'@x", "Plain", "'-2"]


@pytest.mark.parametrize(
    ("cell", "written"),
    [("+1", "'+1"), (" =1", "' =1"), ("a;=1", "a;'=1"), ("＝1", "'＝1"), ("a=1;2-X", "a=1;2-X")],
)
def test_cells_are_inert(cell, written):
    assert spreadsheet.inert(cell) == written
