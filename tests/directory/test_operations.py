import pytest

from tests.batches import article, batch, journal, url_of

A, B, C = NAMES = [f"10.5555/{letter}" for letter in "abc"]


@pytest.fixture(autouse=True)
def deposited(agency):
    other = journal(article(C), title="Other Letters", issns=["2049-3630"])
    agency.deposit(batch(journal(article(A), article(B)), other))


def update(agency, name, login, timestamp=200):
    issns = ["2049-3630" if name == C else "1234-5679"]
    return agency.deposit(
        batch(journal(article(name), issns=issns), timestamp=timestamp), login
    ).ids


def test_an_earlier_version_comes_back_as_a_new_one(agency):
    first = agency.record(A)
    agency.deposit(batch(article(A, title="A mistake"), timestamp=101))
    agency.run("doi", "url", A, "https://example.org/moved")
    assert agency.resolve(A) == "https://example.org/moved"
    assert "as version 4" in agency.run("doi", "revert", A, 1)
    assert (agency.record(A), agency.resolve(A)) == (first, url_of(A))
    assert update(agency, A, "north", 101) == [4]
    assert "no version 9" in agency.run("doi", "revert", A, 9, exit_code=1)
    assert "not a URL" in agency.run("doi", "url", A, "javascript:x", exit_code=1)
    assert "intact" in agency.run("verify")


def test_aliases_can_chain_but_never_loop(agency):
    agency.run("doi", "alias", A, B)
    agency.run("doi", "alias", B, C)
    assert "loop" in agency.run("doi", "alias", C, A, exit_code=1)
    assert "itself" in agency.run("doi", "alias", C, C.upper(), exit_code=1)
    assert f"Alias of  {B}" in agency.run("doi", "show", A)


def test_a_withdrawal_needs_a_reason_outlasts_a_redeposit_and_can_be_undone(agency):
    assert "written reason" in agency.run("doi", "withdraw", A, "--reason", " ", exit_code=1)
    agency.run("doi", "withdraw", A, "--reason", "Published in error")
    assert update(agency, A, "north") == [310]
    assert "Published in error" in agency.run("doi", "show", A)
    assert "is withdrawn" in agency.run("doi", "alias", B, A, exit_code=1)
    agency.run("doi", "restore", A)
    assert agency.resolve(A) == url_of(A)
    assert all(action in agency.run("audit") for action in ("withdrawn", "restored"))


def test_after_a_transfer_only_the_new_owner_updates_the_name(agency):
    assert "Would move 1 DOI" in agency.run("transfer", "dois", C, "--to", "south", "--dry-run")
    assert update(agency, C, "south") == [203]
    agency.run("transfer", "dois", C, "--to", "south")
    assert (update(agency, C, "north"), update(agency, C, "south")) == ([203], [])
    assert update(agency, "10.5555/new", "south") == [202]
    assert agency.resolve(C) == url_of(C)
    assert "already" in agency.run("transfer", "dois", C, "--to", "south", exit_code=1)


def test_a_journal_moves_with_its_dois_and_its_issn(agency):
    assert "(12345679) and 2 DOIs" in agency.run("transfer", "journal", "12345679", "--to", "south")
    assert [update(agency, name, "south") for name in (A, C, "10.6666/new")] == [[], [203], []]


def test_a_prefix_moves_without_the_names_that_left_before(agency):
    agency.enrol("west", "10.55550")
    agency.deposit(batch(journal(article("10.55550/w"), issns=[])), "west")
    agency.run("transfer", "dois", A, "--to", "west")
    assert "Moved 10.5555 and 2 DOIs" in agency.run(
        "transfer", "prefix", "10.5555", "--to", "south"
    )
    assert [update(agency, name, "south") for name in (A, B, "10.5555/new")] == [[203], [], []]
    assert update(agency, "10.5555/newer", "north") == [202]
    assert "2 DOIs to south" in agency.run("audit", "--limit", 1)


def test_urns_run_on_once_and_for_good(agency):
    def urn_of(name, timestamp):
        return agency.deposit(batch(article(name), timestamp=timestamp)).records[0].findtext("urn")

    assert urn_of(A, 101) is None
    agency.run("urn", "allocate", "north", "urn:nbn:ch:bel")
    agency.run("urn", "allocate", "south", "urn:nbn:ch:bel-press")
    assert "held by north" in agency.run("urn", "allocate", "south", "urn:nbn:ch:bel", exit_code=1)
    first = urn_of("10.5555/new", 100)
    assert first[:-1] == "urn:nbn:ch:bel-1" and urn_of("10.5555/new", 101) == first
    assert [agency.run("urn", "assign", "north").split()[1] for _ in range(2)] == ["3", "0"]
    assert urn_of(A, 102)[:-1] == "urn:nbn:ch:bel-2"
    assert "urn:nbn:ch:bel-press" in agency.run("urn", "list")
    southern = agency.deposit(batch(journal(article("10.6666/a"), issns=[])), "south")
    assert southern.records[0].findtext("urn")[:-1] == "urn:nbn:ch:bel-press-1"
