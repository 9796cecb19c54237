"""A strict harvester. Where TEST_OFFICIAL_SCHEMAS is set, it validates every reply."""

import os
from functools import cache
from pathlib import Path

from lxml import etree

from agency.bundled import XSD

NAMES = {
    "o": "http://www.openarchives.org/OAI/2.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "k": "urn:agency:kernel-metadata:1",
}
OFFICIAL = os.environ.get("TEST_OFFICIAL_SCHEMAS")


class _Offline(etree.Resolver):
    """The schemas name each other by their web addresses."""

    def resolve(self, url, public_id, context):
        if url.startswith("http"):
            local = Path(OFFICIAL, "oai", url.rpartition("/")[2])
            return self.resolve_filename(str(local), context)
        return None


@cache
def schema():
    imports = {
        NAMES["o"]: Path(OFFICIAL, "oai", "OAI-PMH.xsd"),
        NAMES["o"] + "oai_dc/": Path(OFFICIAL, "oai", "oai_dc.xsd"),
        NAMES["k"]: XSD / "kernel-metadata.xsd",
    }
    listed = "".join(
        f'<import namespace="{name}" schemaLocation="{path.resolve().as_uri()}"/>'
        for name, path in imports.items()
    )
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Offline())
    text = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{listed}</schema>'
    return etree.XMLSchema(etree.fromstring(text, parser))


class Reply:
    def __init__(self, response):
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == "text/xml; charset=utf-8"
        self.root = etree.fromstring(response.content)
        if OFFICIAL:
            schema().assertValid(self.root)
        self.date = self.text("o:responseDate")
        self.error = self.text("o:error/@code")
        self.echo = dict(self.root.find("o:request", NAMES).attrib)
        self.token = self.text("o:resumptionToken")
        self.size = int(self.text("o:resumptionToken/@completeListSize") or 0)
        self.identifiers = self.texts("o:header/o:identifier")
        self.dois = [each.removeprefix("info:doi/") for each in self.identifiers]

    def texts(self, path):
        found = self.root.xpath(f"//{path}", namespaces=NAMES)
        return [str(each) if isinstance(each, str) else each.text for each in found]

    def text(self, path):
        return next(iter(self.texts(path)), None)


def ask(agency, verb, **arguments):
    """`since` stands for `from`."""
    query = {"from" if name == "since" else name: value for name, value in arguments.items()}
    return Reply(agency.http.get("/oai", params={"verb": verb} | query))


def get(agency, doi, prefix="oai_dc"):
    return ask(agency, "GetRecord", identifier=f"info:doi/{doi}", metadataPrefix=prefix)


def first_page(agency, verb="ListIdentifiers", **arguments):
    return ask(agency, verb, **{"metadataPrefix": "oai_dc"} | arguments)


def pages_from(agency, reply):
    yield reply
    while reply.token:
        reply = ask(agency, reply.echo["verb"], resumptionToken=reply.token)
        yield reply


def harvest(agency, **arguments):
    """The DOIs of a whole list, whose stated size must be right on every page."""
    pages = list(pages_from(agency, first_page(agency, **arguments)))
    dois = [doi for page in pages for doi in page.dois]
    assert {page.size for page in pages} == {len(dois)}
    assert {page.error for page in pages} == {None if dois else "noRecordsMatch"}
    return dois
