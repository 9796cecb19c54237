import codecs
import gc
import weakref

import pytest
from lxml import etree

from agency.metadata import parsing
from agency.metadata.faults import Problem
from agency.metadata.parsing import MAX_DEPTH, parse
from tests.metadata.sample_deposits import JOURNAL, journal, line_of, refusal


def declared(encoding, text=JOURNAL):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'


SAVED = {
    "UTF-8 with a mark": declared("UTF-8").encode("utf-8-sig"),
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 without a mark": declared("UTF-16").encode("utf-16-be"),
    "UTF-32": declared("UTF-32").encode("utf-32"),
    "UTF-16 declared as UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-8 declared as UTF-16": declared("utf-16").encode(),
    "marked UTF-8 declared as Latin-2": declared("ISO-8859-2").encode("utf-8-sig"),
    "UTF-8 declared as Latin-1": declared("ISO-8859-1").encode(),
    "Latin-1": declared("ISO-8859-1").encode("latin-1"),
    "Mac Roman": declared("macintosh").encode("mac-roman"),
    "GB18030": declared("GB18030").encode("gb18030"),
    "CRLF": declared("UTF-8").replace("\n", "\r\n").encode(),
    "CR": declared("UTF-8").replace("\n", "\r").encode(),
    "blank lines first": f"\n\n  {declared('UTF-8')}".encode(),
    "two marks": codecs.BOM_UTF8 + JOURNAL.encode("utf-8-sig"),
    "comments and instructions": journal("Müller", "M<!-- x -->ül<?editor x?>ler").encode(),
    "a DOCTYPE that only names a DTD": f'<!DOCTYPE doi_batch SYSTEM "a.dtd">{JOURNAL}'.encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_tree_however_it_was_saved(way):
    assert etree.tostring(parse(SAVED[way]), encoding="unicode") == JOURNAL.strip()


@pytest.mark.parametrize(
    ("name", "codec", "text"),
    [("Shift_JIS", "sjis", "土壌"), ("KOI8-R", "koi8-r", "Почва"), ("windows-874", "cp874", "ดิน")],
)
def test_other_scripts_are_read_in_their_declared_encoding(name, codec, text):
    assert parse(declared(name, f"<a>{text}</a>").encode(codec)).text == text


def test_lines_stay_those_of_the_file():
    assert parse(b'\r\n\r\n<?xml version="1.0"\r\n?>\r<a/>').sourceline == 5


def test_a_latin_1_byte_in_a_file_declared_utf_8_is_refused_with_cause_and_place():
    text = declared("UTF-8")
    [fault] = refusal(text.encode("latin-1"))
    assert (fault.problem, fault.line) == (Problem.ENCODING, line_of(text, "ü"))
    assert all(part in fault.text for part in ("UTF-8", "0xFC", "column 38", "Latin-1", '"ü"'))


def test_utf_8_declared_as_ascii_is_told_what_to_declare():
    assert "looks like UTF-8" in refusal(declared("US-ASCII"))[0].text


@pytest.mark.parametrize("name", ["klingon", "zlib", "rot13", "unicode_escape", "a\0b"])
def test_an_unknown_encoding_is_refused(name):
    assert refusal(declared(name))[0].problem == Problem.ENCODING


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("<a>\nSoil & Water</a>", "line 2: Column 6:", "&amp;"),
        ("<a>\nüü https://example.org/?a=1&b=2</a>", "line 2: Column 28:", "&amp;"),
        ("<a>\n\n1&nbsp;km</a>", "line 3: Column 2:", "&#160;"),
        ("<a>&own;</a>", "line 1: Column 4:", "not an entity"),
        ("<a>\n<b>text", "line 2:", "ends too soon, before <b> of line 2"),
        ('<a>\n<b c="d', "line 2:", "ends too soon"),
        ("<a>\n<b>\n</a>", "line 3:", "</a> does not match <b>, which opens on line 2"),
        ("<a>p < 0.05</a>", "line 1: Column 7:", "&lt;"),
        ("<a>\x0b</a>", "line 1: Column 4:", "control character"),
        ("<a b=“c”/>", "line 1:", "straight quotes"),
        ("<a><jats:p/></a>", "line 1:", "xmlns:jats"),
        ("<a/>\n<a/>", "line 2:", "follows the end"),
        ("\nWarning: x\n<a/>", "line 2:", "not XML"),
        ("", "", "empty"),
        ('<?xml version="1.0"?>\n', "", "empty"),
    ],
)
def test_malformed_xml_gets_a_place_and_plain_advice(text, place, advice):
    [fault] = refusal(text)
    assert fault.problem == Problem.NOT_WELL_FORMED
    assert str(fault).startswith(place) and advice in fault.text


def test_stray_ampersands_are_reported_together():
    assert [fault.line for fault in refusal("<a>A & B\n&eacute;\n\nC & D</a>")] == [1, 2, 4]


def test_a_web_page_is_named():
    assert "web page" in refusal("<!DOCTYPE html>\n<html><br></html>")[0].text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("before", ["", "<!-- x --><?p?>", "<!DOCTYPE a>"])
def test_entity_declarations_are_refused(before, encoding):
    text = f'{before}\n<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'
    [fault] = refusal(text.encode(encoding))
    assert (fault.problem, fault.line) == (Problem.DOCTYPE, 2)


def test_a_named_dtd_is_not_read(tmp_path):
    (dtd := tmp_path / "a.dtd").write_text('<!ENTITY b "expanded">')
    [fault] = refusal(f'<!DOCTYPE a SYSTEM "{dtd}"><a>&b;</a>')
    assert "not an entity" in fault.text


def test_nesting_is_taken_up_to_the_limit():
    assert len(list(parse(b"<a>" * MAX_DEPTH + b"</a>" * MAX_DEPTH).iter())) == MAX_DEPTH
    [fault] = refusal("<a>" * (MAX_DEPTH + 1) + "</a>" * (MAX_DEPTH + 1))
    assert fault.problem == Problem.OVER_LIMIT and str(MAX_DEPTH) in fault.text


def test_too_many_elements_are_refused_before_a_tree_is_built():
    [fault] = refusal("<a>" + "<b/>" * parsing.MAX_NODES)
    assert fault.problem == Problem.OVER_LIMIT


@pytest.mark.parametrize("gap", [65_525, 65_531, 65_533, 140_000])
def test_every_element_of_a_long_file_has_its_true_line(gap):
    def lines(gap):
        rest = (
            '<c>\n\n<d a=">"/><!-- <x>\n --><e><![CDATA[<y>\n]]></e>\n<f\n/><g><h/></g></c><i/></a>'
        )
        root = parse(("<a><b/>" + "\n" * gap + rest).encode())
        return [element.sourceline for element in root.iter()]

    assert lines(gap) == [1, 1, *(line + gap for line in lines(0)[2:])]


def test_an_empty_last_element_does_not_take_the_line_of_the_one_before():
    root = parse(b"<a><b>" + b"\n" * 70_000 + b"</b><c/></a>")
    assert [element.sourceline for element in root] == [1, 70_001]


def test_malformed_xml_far_down_has_its_true_line():
    assert refusal("<a>" + "\n" * 70_000 + "& </a>")[0].line == 70_001


def test_a_long_file_is_freed_without_a_collection():
    gc.disable()
    try:
        root = parse(b"<a>" + b"\n" * 70_000 + b"<b>\n</b></a>")
        assert root[0].sourceline == 70_001
        held = weakref.ref(root)
        del root
        assert held() is None
    finally:
        gc.enable()
