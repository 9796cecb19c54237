"""Redeposits, resource-only deposits and URL files."""

import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from agency.metadata.faults import Refused
from agency.metadata.profiles import urls
from tests.batches import article, batch, citations, resources

NAME = "10.5555/a"
CITED = citations("<doi>10.1000/cited</doi>")
LISTS = ("references", "funding", "licences", "relations", "values")


def program(vocabulary, inner=""):
    return f'<program xmlns="http://www.crossref.org/{vocabulary}.xsd">{inner}</program>'


def links(purpose, *addresses):
    items = "".join(f'<item label="copy"><resource>{a}</resource></item>' for a in addresses)
    return f'<collection property="{purpose}">{items}</collection>'


FUNDING = program("fundref", '<assertion name="funder_name">A Fund</assertion>')
LICENCE = program("AccessIndicators", "<license_ref>https://example.org/licence</license_ref>")
RELATION = program(
    "relations",
    '<related_item><inter_work_relation relationship-type="isReviewOf" identifier-type="doi">'
    "10.1/book</inter_work_relation></related_item>",
)
FULL = article(
    NAME,
    before=FUNDING + LICENCE + RELATION,
    links=links("text-mining", "https://example.org/a.xml"),
    after=CITED,
)


def lengths(record):
    return [len(getattr(record, name)) for name in LISTS]


def test_a_redeposit_keeps_absent_lists_and_clears_empty_ones(agency):
    agency.deposit(batch(FULL))
    agency.deposit(batch(article(NAME, title="Retitled", page=None), timestamp=101))
    record = agency.record(NAME)
    assert (record.title, record.first_page, lengths(record)) == ("Retitled", "", [1] * 5)
    empty = "".join(map(program, ["fundref", "AccessIndicators", "relations"]))
    cleared = article(NAME, before=empty, links=links("text-mining"), after=citations())
    agency.deposit(batch(cleared, timestamp=102))
    assert lengths(agency.record(NAME)) == [0] * 5
    assert [line.split()[0] for line in agency.run("doi", "show", NAME).splitlines()[-3:]] == list(
        "321"
    )


def test_a_given_list_replaces_and_links_are_replaced_by_purpose(agency):
    agency.deposit(batch(FULL))
    mirror = links("list-based", "https://mirror.example.org/a")
    other = citations("<doi>10.1/x</doi>", "<doi>10.1/y</doi>")
    agency.deposit(batch(article(NAME, links=mirror, after=other), timestamp=101))
    record = agency.record(NAME)
    assert [reference.doi for reference in record.references] == ["10.1/x", "10.1/y"]
    assert [value.purpose for value in record.values] == ["text-mining", "list-based"]


def test_a_resource_only_deposit_changes_its_parts_and_is_versioned_once(agency):
    agency.deposit(batch(article(NAME)))
    before = agency.record(NAME)
    file = resources(
        f"<doi_citations><doi>10.5555/A</doi>{CITED}</doi_citations>",
        f"<fundref_data><doi>{NAME}</doi>{FUNDING}</fundref_data>",
    )
    for _ in range(2):
        assert agency.deposit(file, operation="doDOICitUpload").message == "Successfully updated"
    after = agency.record(NAME)
    assert (after.references[0].doi, after.funding[0].funder) == ("10.1000/cited", "A Fund")
    assert replace(after, references=(), funding=()) == before
    assert agency.run("doi", "show", NAME).count("Partial update: funding, references") == 1
    assert agency.deposit(batch(article(NAME), timestamp=100)).ids == [4]


def test_partial_updates_need_a_held_doi_and_its_owner(agency):
    agency.deposit(batch(article("10.6666/b")), "south")
    names = ("10.5555/none", "10.6666/b")
    file = resources(*(f"<doi_citations><doi>{n}</doi>{CITED}</doi_citations>" for n in names))
    assert agency.deposit(file).ids == [205, 203]
    assert agency.deposit("".join(f"{n}\thttps://e.org/\n" for n in names).encode()).ids == [
        205,
        203,
    ]
    assert agency.resolve("10.6666/b") == "https://example.org/10.6666/b"


def test_a_url_file_moves_urls_and_one_bad_line_spoils_no_other(agency):
    agency.deposit(batch(FULL, article("10.5555/b")))
    before = agency.record(NAME)
    lines = [
        "H:email=ops@example.org;fromPrefix=10.5555;toPrefix=10.5555",
        "10.5555/b",
        "\0\x01\t\x02",
    ]
    lines += ["10.5555/b\tnowhere", f"{NAME}\thttps://example.org/new"]
    agency.upload("\n".join(lines).encode(), operation="doTransferDOIsUpload")
    log = agency.log()
    assert (log.ids, log.statuses[-1]) == ([207, 201, 204], "Success")
    assert agency.record(NAME) == replace(before, url="https://example.org/new")
    assert agency.mails()[-1]["To"] == "ops@example.org"


def test_a_url_file_cannot_transfer(shared_agency):
    file = b"H: fromPrefix=10.5555;toPrefix=10.6666\n10.5555/a\thttps://example.org/"
    assert "ask the agency for a transfer" in shared_agency.deposit(file).message


ODD, TARGET = "10.5555/é,1;2", "https://example.org/?a=1,2;3"


@pytest.mark.parametrize(
    "saved",
    [
        f"H: email=a@example.org\t\r\n\t\r\n{ODD}\t{TARGET}\t\r\n".encode("utf-8-sig"),
        codecs.BOM_UTF16_LE
        + f'"H: email=a@example.org"\r\n"{ODD}"\t"{TARGET}"'.encode("utf-16-le"),
        f"New addresses\rDOI\tURL\r {ODD} \t {TARGET}".encode("cp1252"),
        f'DOI,URL\n"{ODD}","{TARGET}"\n,\n'.encode(),
        f'DOI;URL;\n"{ODD}";"{TARGET}";\n'.encode(),
        f'DOI,Title,URL\n"{ODD}",Tides,"{TARGET}"'.encode(),
        f"{ODD}   {TARGET}".encode(),
        f"URL\tNote\tDOI\n{TARGET}\tmoved in May\t{ODD}".encode(),
    ],
)
def test_a_url_file_is_read_as_a_spreadsheet_saves_it(agency, saved):
    agency.deposit(batch(article(ODD)))
    assert agency.deposit(saved, operation="doTransferDOIsUpload").statuses == ["Success"]
    assert agency.record(ODD).url == TARGET


@pytest.mark.parametrize(
    "line",
    [
        "10.5555/a,https://example.org/2,moved in May",
        "10.5555/a;https://example.org/2;Title",
        "10.5555/a\thttps://example.org/old\thttps://example.org/new",
    ],
)
def test_a_line_that_could_mean_two_urls_is_not_guessed_at(shared_agency, line):
    assert shared_agency.deposit(line.encode()).ids == [207]


def test_a_url_file_with_headings_is_known_by_its_content(shared_agency):
    assert shared_agency.deposit(b"DOI,URL\n10.5555/none,https://example.org/").ids == [205]


@given(st.lists(st.sampled_from(["10.5555/a", "http://x", "H:", *'\t\n\r ,;"\0=']) | st.text()))
def test_any_text_is_read_as_a_url_file_or_refused(pieces):
    text = "".join(pieces)
    try:
        _, entries = urls.read(text)
    except Refused as refusal:
        assert refusal.faults[0].text
    else:
        assert all(1 <= entry.line <= text.count("\n") + 1 for entry in entries)
