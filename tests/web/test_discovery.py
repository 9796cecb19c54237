from urllib.parse import unquote, urlsplit

import pytest
from lxml import etree, html

from agency.web import discovery
from tests.batches import article, batch

SICI = "10.5555/(SICI)1234-5679(199601)12:3<101::AID-X1>3.0.CO;2-#+&"
ACTIVE = ["10.5555/a", SICI, "10.5555/%41", "10.5555/ü?", "10.5555.1/b", "10.55550/c"]
WITHDRAWN = "10.5555/withdrawn"


@pytest.fixture(scope="module")
def stocked(shared_agency):
    shared_agency.run("prefix", "allocate", "north", "10.5555.1", "10.55550")
    works = [article(doi, page=n) for n, doi in enumerate(ACTIVE, 1)]
    shared_agency.deposit(batch(*works, article(WITHDRAWN, title="Libel")))
    shared_agency.run("doi", "withdraw", WITHDRAWN, "--reason", "Published in error")
    return shared_agency


def page(agency, path):
    reply = agency.http.get(path)
    assert reply.status_code == 200
    return html.fromstring(reply.text).find(".//main")


def locations(agency, address):
    root = etree.fromstring(agency.http.get(address).content)
    return [loc.text for loc in root.iter("{http://www.sitemaps.org/schemas/sitemap/0.9}loc")]


def named(link):
    assert link.endswith("?noredirect")
    assert not set(link) & set("<>#+&ü")
    return unquote(urlsplit(link).path[1:])


@pytest.mark.parametrize("size", [1, 2, 100])
def test_plain_links_reach_every_record_once(stocked, monkeypatch, size):
    monkeypatch.setattr(discovery, "PAGE", size)
    lists, records = ["/browse"], []
    for path in lists:
        for link in page(stocked, path).xpath(".//a/@href"):
            if link.startswith("/10."):
                records.append(named(link))
            elif link not in lists:
                lists.append(link)
    assert sorted(records) == sorted([*ACTIVE, WITHDRAWN])
    assert "/browse/10.6666" not in lists


def test_a_list_shows_titles_as_text_and_none_for_a_withdrawn_record(stocked):
    text = page(stocked, "/browse/10.5555").text_content()
    assert f"A study of {SICI}" in text
    assert "Libel" not in text


def test_robots_find_every_active_record_through_the_sitemap(stocked, monkeypatch):
    monkeypatch.setattr(discovery, "SITEMAP_PART", 3)
    index = stocked.http.get("/robots.txt").text.partition("Sitemap: ")[2].strip()
    main, *parts = (locations(stocked, part) for part in locations(stocked, index))
    assert f"{stocked.url}/browse" in main
    assert len(parts) == 3
    assert sorted(named(link) for part in parts for link in part) == sorted(ACTIVE)


@pytest.mark.parametrize(
    "path", ["/browse/10.7", "/browse/%00", "/sitemap-2.xml", "/sitemap-01.xml", "/sitemap-x.xml"]
)
def test_what_is_not_there_is_not_found(stocked, path):
    assert stocked.http.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/browse", "/browse/10.5555"])
def test_a_position_past_the_end_gives_an_empty_list(stocked, path):
    assert "no DOIs" in page(stocked, f"{path}?after=z%00%ff").text_content()


def test_policy_and_imprint_come_from_files_as_plain_text(agency, tmp_path):
    for path in ("/policy", "/imprint"):
        text = page(agency, path).text_content()
        assert "has not published" in text
        assert agency.settings.contact in text
    policy, imprint = tmp_path / "policy.txt", tmp_path / "imprint.txt"
    policy.write_bytes(b"\xef\xbb\xbfWe keep <b>all</b>.\r\n \r\nFor good.\r\n")
    imprint.write_text("North Library\nZürich", "utf-8")
    agency.restart(policy_file=policy, imprint_file=imprint)
    paragraphs = ".//p[@class='lines']/text()"
    assert page(agency, "/policy").xpath(paragraphs) == ["We keep <b>all</b>.", "For good."]
    assert page(agency, "/imprint").xpath(paragraphs) == ["North Library\nZürich"]
    imprint.write_text("South Library")
    assert page(agency, "/imprint").xpath(paragraphs) == ["South Library"]
