import pytest

from agency.accounts import registrants
from agency.accounts.actor import Actor
from agency.errors import Forbidden
from agency.harvest import defaults
from tests.batches import ISSN, article, batch, book
from tests.harvest.harvester import get, harvest

ARTICLE, BOOK, GUEST = "10.5555/article", "10.5555/book", "10.6666/guest"


@pytest.fixture
def stocked(agency):
    agency.deposit(batch(article(ARTICLE)))
    agency.deposit(batch(book(BOOK)))
    agency.deposit(batch(article(GUEST, page=7)), "south")  # in north's journal
    agency.build()
    return agency


def test_a_registrant_s_defaults_reach_sets_and_metadata_with_the_next_build(stocked):
    said = stocked.run("defaults", "registrant", "north", "--ddc", "510", "--open-access")
    assert "DDC 510 (Mathematics), open access" in said
    assert get(stocked, BOOK).texts("dc:subject") == []
    stocked.build()
    for spec in ("ddc:510", "ddc", "open_access"):
        assert harvest(stocked, set=spec) == [ARTICLE, BOOK]
    assert get(stocked, BOOK).texts("dc:subject") == ["ddc:510"]
    assert get(stocked, BOOK).texts("dc:rights") == ["info:eu-repo/semantics/openAccess"]
    assert "defaults set" in stocked.run("audit")

    stocked.run("defaults", "registrant", "north", "--ddc", "none")
    stocked.build()
    assert harvest(stocked, set="ddc") == []
    assert harvest(stocked, set="open_access") == [ARTICLE, BOOK]


def test_a_journal_s_defaults_come_first_and_apply_to_its_owner_alone(stocked):
    stocked.run("defaults", "registrant", "north", "--ddc", "510")
    stocked.run("defaults", "journal", ISSN, "--ddc", "530", "--open-access")
    stocked.build("--full")
    assert harvest(stocked, set="ddc:530") == harvest(stocked, set="open_access") == [ARTICLE]
    assert harvest(stocked, set="ddc:510") == [BOOK]
    assert [line.split() for line in stocked.run("defaults", "list").splitlines()[1:]] == [
        ["north", "510", "no"],
        ["north", "Journal", "of", "Example", "Studies", ISSN, "530", "yes"],
    ]


def test_showing_the_defaults_changes_nothing(stocked):
    assert "no DDC group, no open access" in stocked.run("defaults", "journal", ISSN)
    assert "defaults set" not in stocked.run("audit")
    assert "Built 0 records" in stocked.build()


def test_only_dini_s_groups_are_taken(shared_agency):
    said = shared_agency.run("defaults", "registrant", "north", "--ddc", "512.7", exit_code=1)
    assert "The nearest is 510" in said
    assert "Mathematics" in shared_agency.run("defaults", "groups")


def test_only_staff_give_defaults(shared_agency):
    with shared_agency.database.write() as connection, pytest.raises(Forbidden):
        north = registrants.named(connection, "north")
        defaults.give(connection, Actor("north", 1, north.id), north, None, True)
