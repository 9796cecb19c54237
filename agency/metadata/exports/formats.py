"""The table of exports."""

from collections.abc import Callable
from typing import NamedTuple

from lxml import etree
from msgspec.json import encode

from agency.metadata.exports import (
    bibtex,
    citation,
    csl,
    dublin_core,
    kernel,
    ris,
    schema_org,
    unixref,
)
from agency.metadata.exports.registration import Registration
from agency.metadata.record import Record

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


class Order(NamedTuple):
    """All that an export may draw on."""

    record: Record
    registration: Registration
    xml: bytes = b""  # the record's own part of the deposited file, which has no head
    style: str = ""
    locale: str = ""


class Format(NamedTuple):
    label: str
    extension: str
    write: Callable[[Order], bytes]
    media_type: str


def _text(export: Callable[[Record, Registration], str]) -> Callable[[Order], bytes]:
    return lambda order: export(order.record, order.registration).encode()


def _json(export: Callable[[Record, Registration], object]) -> Callable[[Order], bytes]:
    return lambda order: encode(export(order.record, order.registration))


def _xml(export: Callable[[Record, Registration], etree._Element]) -> Callable[[Order], bytes]:
    def write(order: Order) -> bytes:
        root = export(order.record, order.registration)
        return _DECLARATION + etree.tostring(root, encoding="utf-8", pretty_print=True)

    return write


def _citation(order: Order) -> bytes:
    return (
        f"{citation.text(order.record, order.registration, order.style, order.locale)}\n".encode()
    )


def _deposited(order: Order) -> bytes:
    return _DECLARATION + order.xml


def _unixref(order: Order) -> bytes:
    return _DECLARATION + unixref.document(order.xml).encode()


FORMATS = {
    "bibtex": Format("BibTeX", "bib", _text(bibtex.text), "application/x-bibtex"),
    "ris": Format("RIS", "ris", _text(ris.text), "application/x-research-info-systems"),
    "csl": Format("CSL JSON", "json", _json(csl.item), "application/vnd.citationstyles.csl+json"),
    "citation": Format("Citation", "txt", _citation, "text/x-bibliography"),
    "dc": Format("Dublin Core", "xml", _xml(dublin_core.element), "application/oai_dc+xml"),
    "jsonld": Format("schema.org", "jsonld", _json(schema_org.description), "application/ld+json"),
    "kernel": Format("DOI kernel", "xml", _xml(kernel.element), "application/vnd.doi.kernel+xml"),
    "xml": Format("Deposited XML", "xml", _deposited, "application/xml"),
    "unixref": Format("Unixref", "xml", _unixref, "application/vnd.crossref.unixref+xml"),
}
