import itertools
import unicodedata

import pytest

from tests.batches import article, batch, book, citations, journal

numbers = itertools.count()


@pytest.fixture
def name():
    return f"10.5555/rule.{next(numbers)}"


@pytest.fixture
def agency(shared_agency):
    return shared_agency


def orcid(text):
    return f"<ORCID>{text}</ORCID>"


def date(year, month, day=None):
    day = f"<day>{day}</day>" if day else ""
    return f"<publication_date><month>{month}</month>{day}<year>{year}</year></publication_date>"


def test_a_bad_orcid_warns_of_its_doi_person_and_line_and_sinks_nothing(agency, name):
    sandbox = orcid("https://sandbox.orcid.org/0000-0002-1825-0097")
    file = batch(article(f"{name}a"), article(name, author="Sato", person=sandbox))
    log = agency.deposit(file)
    line = file[: file.index(b"sandbox")].count(b"\n") + 1
    assert (log.statuses, log.ids) == (["Success", "Warning"], [302])
    assert all(part in log.messages[1] for part in (name, "Ada Sato", f"line {line}:"))
    assert agency.record(name).contributors[0].orcid == ""


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("https://orcid.org/0000-0002-1825-0098", ""),
        ("https://orcid.org/0000-0002-1694-233X", "0000-0002-1694-233X"),
        ("http://orcid.org/0000-0002-1694-233X", "0000-0002-1694-233X"),
    ],
)
def test_orcids_have_one_stored_form(agency, name, given, stored):
    assert agency.deposit(batch(article(name, person=orcid(given)))).ids == (
        [] if stored else [302]
    )
    assert agency.record(name).contributors[0].orcid == stored


def test_only_a_bad_issn_is_warned_of_and_left_out(agency, name):
    log = agency.deposit(
        batch(journal(article(name), issns=["1234-5678", "2327770X", "1234-5660"]))
    )
    assert log.ids == [21] and '"1234-5678" is invalid' in log.message
    assert agency.record(name).issns == ("2327-770X", "1234-5660")


def test_an_isbn_is_stored_with_thirteen_digits_and_a_bad_one_not_at_all(agency, name):
    assert agency.deposit(batch(book(name, isbn="0-306-40615-2"))).ids == []
    assert agency.record(name).isbns == ("9780306406157",)
    assert agency.deposit(batch(book(name, isbn="0-306-40615-3"), timestamp=101)).ids == [301]
    assert agency.record(name).isbns == ()


@pytest.mark.parametrize(
    ("parts", "stored", "ids"),
    [
        ((2021, 12), "2021-12", []),
        ((2021, 21), "2021", []),
        ((2020, "02", 29), "2020-02-29", []),
        ((2021, 4, 31), "2021-04", [304]),
        ((2021, 13), "2021", [304]),
        ((2021, "May"), "2021", [304]),
    ],
)
def test_a_date_keeps_what_is_possible_of_it(agency, name, parts, stored, ids):
    assert agency.deposit(batch(article(name, date=date(*parts)))).ids == ids
    assert agency.record(name).print_date == stored


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"title": "Soil &amp; Water"}, 306),
        ({"title": "M\ufffdller's law"}, 306),
        ({"author": "Okafor2"}, 305),
        ({"author": "O" * 300}, 309),
        ({"after": citations("<doi>N/A</doi>")}, 303),
        ({"url": "https://"}, 309),
        ({"url": "http://https://example.org/"}, 309),
        ({"url": "https://example.org/100%"}, 309),
        ({"title": "Caf&eacute;s and R&D; a study"}, 306),
        ({"after": citations("<doi>10.xxxx/yyy</doi>")}, 303),
        ({"after": citations("<doi> 10.1000/182</doi>")}, 303),
        ({"after": citations("<issn>2327-770x</issn>")}, 309),
        ({"person": orcid("0000-0002-1825-0097")}, 309),
        ({"date": date(2021, "")}, 304),
        ({"date": date(2021, 21, 99)}, 304),
        ({"timestamp": " "}, 309),
        (
            {"links": '<collection property="text-mining"><item><resource/></item></collection>'},
            309,
        ),
    ],
)
def test_a_doubtful_value_is_registered_with_a_warning(agency, name, fields, problem):
    log = agency.deposit(batch(article(f"{name}a"), article(name, **fields)))
    assert (log.statuses, log.ids) == (["Success", "Warning"], [problem])
    assert agency.record(name).doi == name


def test_a_cited_doi_written_as_a_link_is_reported_and_still_used(agency, name):
    log = agency.deposit(
        batch(article(name, after=citations("<doi>https://doi.org/10.1000/x</doi>")))
    )
    assert 'Write "10.1000/x"' in log.message
    assert agency.record(name).references[0].doi == "10.1000/x"


def test_what_only_looks_like_a_fault_earns_no_warning(agency, name):
    cited = citations("<doi>\n  10.1000.10/182\n</doi>")
    file = batch(article(name, title="R&D; or not", url="https://[::1]:80/a%20b#c", after=cited))
    assert agency.deposit(file).ids == []


def test_a_bad_head_timestamp_is_reported_even_where_it_is_not_needed(agency, name):
    assert agency.deposit(batch(article(name, timestamp=1), timestamp="2020-01-01")).ids == [309]


def test_a_file_without_a_doi_is_told_so(agency):
    log = agency.deposit(batch(journal()))
    assert (log.statuses, log.ids) == (["Warning"], [311])


def test_warnings_are_cut_off_after_twenty(agency, name):
    log = agency.deposit(
        batch(article(name, after=citations(*(f"<doi>{n}</doi>" for n in range(50)))))
    )
    assert len(log.ids) == 20 and log.message.endswith("Further warnings are left out.")


@pytest.mark.parametrize(
    ("bad", "advice"),
    [
        ("https://doi.org/10.5555/a", 'Write "10.5555/a"'),
        ("10.5555/a b", 'Write "10.5555/ab"'),
        ("10.5555/", "needs a suffix"),
    ],
)
def test_a_bad_doi_fails_alone(agency, name, bad, advice):
    log = agency.deposit(batch(article(bad), article(f"\n  {name}\t", url="https://example.org/")))
    assert (log.statuses, log.ids) == (["Failure", "Success"], [201])
    assert advice in log.of(bad).findtext("msg") and agency.resolve(name)


@pytest.mark.parametrize(
    "url", ["javascript:alert(1)", "www.example.org", "https://e.org/" + "x" * 2048]
)
def test_a_bad_url_fails_the_record(agency, name, url):
    assert agency.deposit(batch(article(name, url=url))).ids == [204]
    assert agency.resolve(name) is None


def test_a_look_alike_dash_is_named_and_a_sici_is_no_fault(agency):
    sici = "10.5555/(SICI)1234-5679(201903)12:3+<301::AID-X2>3.0.CO;2-#"
    log = agency.deposit(batch(article("10.5555/a\u2013b"), article(sici)))
    assert log.statuses == ["Warning", "Success"] and "U+2013" in log.messages[0]
    assert log.of(sici) is not None


def test_decomposed_accents_and_loose_white_space_give_the_clean_record(agency, name):
    typed = unicodedata.normalize("NFD", "\n  Über   die\tMüller ")
    agency.deposit(
        batch(article(name, title=typed, author=typed, page=" 7 ", url=" http://e.org\n"))
    )
    record = agency.record(name)
    assert (record.title, record.contributors[0].name) == ("Über die Müller",) * 2
    assert (record.first_page, record.url) == ("7", "http://e.org")


def test_more_records_than_the_limit_are_refused_in_the_reply(agency, monkeypatch):
    monkeypatch.setattr("agency.deposits.reading.MAX_RECORDS", 2)
    reply = agency.upload(batch(*(article(f"10.5555/many.{n}") for n in range(3))))
    assert reply.status_code == 400 and "more than 2 records" in reply.text
