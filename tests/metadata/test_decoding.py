import codecs
import gzip
import io
import tarfile
import tracemalloc
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agency.metadata.decoding import read_text, source_lines, unpack
from agency.metadata.faults import Problem, Refused

LINES = "|Zeitschrift|Müller|12|\n10.5555/a–b\n"


def refused(data, limit=100_000):
    with pytest.raises(Refused) as refusal:
        unpack(data, limit)
    return refusal.value.faults[0]


def zipped(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, "<a/>")
    return buffer.getvalue()


def tarred():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("deposit.xml"))
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_at_the_limit_is_taken_and_one_byte_more_is_not(pack):
    assert unpack(pack(b"a" * 1000), 1000) == b"a" * 1000
    fault = refused(pack(b"a" * 1001), 1000)
    assert fault.problem == Problem.OVER_LIMIT and "1,000 bytes" in fault.text


def test_a_gzip_bomb_is_not_inflated():
    bomb = gzip.compress(bytes(1_000_000)) * 1000
    tracemalloc.start()
    fault = refused(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fault.problem == Problem.OVER_LIMIT
    assert peak < 3_000_000


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (gzip.compress(b"<a/>" * 50)[:-9], "cut short"),
        (b"\x1f\x8bnonsense, and more of it", "damaged"),
        (gzip.compress(gzip.compress(b"<a/>")), "twice"),
        (zipped("deposit.xml"), "zip archive"),
        (zipped("[Content_Types].xml"), "Office"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Office"),
        (b"%PDF-1.7\n", "PDF"),
        (tarred(), "tar archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file_are_named(data, name):
    fault = refused(data)
    assert fault.problem == Problem.UNREADABLE and name in fault.text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_plain_text_is_read_however_it_was_saved(encoding, ending):
    assert read_text(LINES.replace("\n", ending).encode(encoding)) == LINES


def test_source_lines_break_only_where_faults_count_a_line():
    assert source_lines("\r\n<a>\u2028\x0c\r</a>\n".encode("utf-16")) == [
        "",
        "<a>\u2028\x0c",
        "</a>",
    ]


def test_source_lines_show_a_file_that_cannot_be_decoded():
    assert source_lines(b"<a>\nM\xfcller</a>") == ["<a>", "Müller</a>"]


@settings(derandomize=True, deadline=None, database=None)
@given(st.sampled_from([b"", b"\x1f\x8b\x08", codecs.BOM_UTF16, codecs.BOM_UTF32]), st.binary())
def test_any_bytes_give_text_or_a_refusal(start, rest):
    assert source_lines(start + rest)
    with suppress(Refused):
        assert "\r" not in read_text(unpack(start + rest, 1000))
