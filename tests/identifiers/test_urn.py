import pytest
from hypothesis import given
from hypothesis import strategies as st

from agency.identifiers import urn


@pytest.mark.parametrize(
    "published",
    [
        "urn:nbn:ch:bel-9373",
        "URN:NBN:de:kobv:11-100200620",
        "urn:nbn:de:0008-2008021802",
        "urn:nbn:de:gbv:089-3321752945",
        "urn:nbn:de:bvb:12-bsb00103137-3",
    ],
)
def test_the_check_digits_of_published_urns(published):
    assert urn.check_digit(published[:-1]) == published[-1]
    assert not urn.is_mistyped(published)
    assert urn.is_mistyped(published[:-1] + str((int(published[-1]) + 1) % 10))


def test_a_urn_is_namespace_number_and_check_digit():
    assert urn.mint(urn.namespace("URN:NBN:CH:BEL-"), 937) == "urn:nbn:ch:bel-9373"


@given(st.text() | st.text().map("urn:nbn:ch:{}".format))
def test_only_a_urn_can_be_mistyped(text):
    assert urn.is_urn(text) or not urn.is_mistyped(text)
