from tests.batches import article, batch, doi_data, journal


def test_each_doi_is_judged_alone(agency):
    names = ["10.5555/mine", "10.6666/theirs", "10.5555.1/subdivided", "10.9/nobodys"]
    log = agency.deposit(batch(*map(article, names)))
    assert log.ids == [202] * 3 and log.statuses[0] == "Success"
    assert log.messages[1].startswith("User not allowed to add records for prefix: 10.6666")
    assert [bool(agency.resolve(name)) for name in names] == [True, False, False, False]


def test_an_existing_doi_needs_its_owner_and_betrays_no_timestamp(agency):
    agency.deposit(batch(article("10.6666/a"), timestamp=424242), "south")
    log = agency.deposit(batch(article("10.6666/a"), timestamp=1))
    assert log.ids == [203] and "424242" not in log.message


def test_a_login_has_all_prefixes_now_and_later_or_only_those_named(agency):
    agency.run("prefix", "allocate", "north", "10.ABC")
    agency.add_login("north", "limited", "--prefix", "10.abc")
    assert agency.deposit(batch(article("10.5555/a"), article("10.abc/a"))).ids == []
    newer = batch(*map(article, ["10.5555/a", "10.5555/b", "10.abc/a"]), timestamp=101)
    assert agency.deposit(newer, "limited").statuses == ["Failure", "Failure", "Success"]


def test_another_registrants_issn_earns_a_warning(agency):
    agency.deposit(batch(article("10.5555/a")))
    log = agency.deposit(
        batch(journal(article("10.6666/a"), title="Southern", issns=["2327-770X", "1234-5679"])),
        "south",
    )
    assert (log.statuses, log.ids) == (["Warning"], [22])
    assert "Journal of Example Studies" in log.message and "2327" not in log.message
    assert agency.deposit(batch(article("10.5555/b"))).ids == []


def test_a_journal_doi_that_was_refused_claims_no_journal(agency):
    for login, name in (("south", "10.6666/a"), ("north", "10.5555/a")):
        named = journal(article(name), issns=[], journal_data=doi_data("10.5555/journal"))
        agency.deposit(batch(named), login)
    moving = agency.run("transfer", "journal", "10.5555/journal", "--to", "south", "--dry-run")
    assert moving.split()[-2:] == ["10.5555/a", "10.5555/journal"] and "10.6666" not in moving


def test_a_login_with_a_slash_does_not_shadow_a_role(agency):
    name = "a@example.org/north"
    agency.run("login", "add", "south", name, "--password-stdin", stdin="southern secret")
    assert agency.deposit(batch(article("10.5555/a")), name).statuses == ["Success"]
    assert agency.upload(b"<x/>", login=name, login_passwd="southern secret").status_code == 400
