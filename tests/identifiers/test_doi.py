from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from agency.identifiers import doi

NAME_LIKE = st.text() | st.text().map("10.5555/{}".format) | st.text().map("doi:{}".format)


@pytest.mark.parametrize(
    "name",
    [
        "10.5555/a",
        "10.1000.10/a/b/",
        "10.abc/Ünï中😀",
        "10.5555/(SICI)1234-5679(201903)12:3+<301::AID-X2>3.0.CO;2-#",
    ],
)
def test_legal_names(name):
    assert doi.is_doi(name)


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("https://doi.org/10.5555/a", 'Write "10.5555/a"'),
        ("doi:10.5555/a", 'Write "10.5555/a"'),
        ("10.5555/a b", 'Write "10.5555/ab"'),
        ("10.5555/", "needs a suffix"),
        ("11.5555/a", "must start with a prefix"),
        ("10.5555/a\u200bb", "U+200B"),
        ("10.5555/" + "é" * 1000, "longer than 2000 bytes"),
    ],
)
def test_an_illegal_name_is_told_how_to_mend_it(name, told):
    with pytest.raises(doi.BadDoi) as refusal:
        doi.check(name)
    assert told in str(refusal.value)


def test_only_ascii_letters_are_folded():
    assert doi.key("10.5555/straße-é") == "10.5555/STRAßE-é"


@pytest.mark.parametrize(
    "spelling",
    ["10.5555/a#", " DOI: 10.5555/a#", "info:doi/10.5555/a#", "https://dx.doi.org/10.5555/a%23"],
)
def test_labels_are_no_part_of_the_name(spelling):
    assert doi.bare(spelling) == "10.5555/a#"


@given(NAME_LIKE)
def test_any_text_is_a_doi_or_is_refused(text):
    assert all(map(doi.is_doi, doi.near_misses(doi.bare(text))))
    if doi.is_doi(text):
        assert unquote(doi.path(text)) == f"/{text}"
        assert not {".", ".."} & set(doi.path(text).split("/"))
    else:
        with pytest.raises(doi.BadDoi):
            doi.check(text)
