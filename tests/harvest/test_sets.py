import pytest

from agency.harvest.sets import Defaults, ddc_group, place, selecting
from agency.harvest.vocabulary import DDC_GROUPS, SET_NAMES
from agency.metadata.record import Kind, Licence, Record

TODAY = "2024-06-01"
BY = "https://creativecommons.org/licenses/by/4.0/"
OPEN = Defaults(open_access=True)
NONE = Defaults()


def placed(defaults=NONE, kind="journal_article", **fields):
    return place(Record("10.5555/a", kind, **fields), defaults, TODAY)


def test_an_article_is_in_no_set_that_it_does_not_support():
    assert placed().sets.split() == [
        "prefix:10.5555",
        "doc-type:article",
        "doc-type:Text",
        "status-type:publishedVersion",
    ]


@pytest.mark.parametrize("kind", Kind.__args__)
def test_every_kind_has_a_document_type_and_only_listed_sets(kind):
    _, *specs = placed(kind=kind).sets.split()
    assert specs[0].startswith("doc-type:")
    assert set(specs) <= SET_NAMES.keys()


@pytest.mark.parametrize(
    ("fields", "defaults", "is_open", "opens_on"),
    [
        ({"free_to_read": True}, NONE, True, None),
        ({"access": "open"}, NONE, True, None),
        ({"licences": (Licence(BY),)}, NONE, True, None),
        ({"licences": (Licence(BY, "am", TODAY + "Z"),)}, NONE, True, None),
        ({"licences": (Licence(BY, "tdm"),)}, NONE, False, None),
        ({"licences": (Licence(BY, "vor", "01/02/2031"),)}, NONE, False, None),
        ({"licences": (Licence("https://example.org/?" + BY),)}, NONE, False, None),
        ({"licences": (Licence(BY, "vor", "2025-01-01"),)}, OPEN, False, "2025-01-01"),
        ({"licences": (Licence(BY),), "access": "closed"}, OPEN, False, None),
        ({"licences": (Licence(BY),), "access": "embargoed"}, OPEN, False, None),
        ({"licences": (Licence(BY, start="2024-01-01"),), "access": "embargoed"}, NONE, True, None),
        ({}, OPEN, True, None),
    ],
)
def test_open_access(fields, defaults, is_open, opens_on):
    placing = placed(defaults, **fields)
    assert ("open_access" in placing.sets.split(), placing.opens_on) == (is_open, opens_on)


def test_a_class_falls_into_its_group():
    groups = {"599.9": "590", "005.1": "004", "001": "000", "121": "100", "261": "230"}
    groups |= {"333.79": "333.7", "333.1": "330", "686": "670", "943.08": "943", "B": None}
    assert {ddc_class: ddc_group(ddc_class) for ddc_class in groups} == groups
    assert all(ddc_group(group) == group for group in DDC_GROUPS)


def test_a_record_s_own_classes_go_before_the_default():
    specs = placed(Defaults("510"), ddc=("599", "591.5", "780")).sets.split()
    assert [spec for spec in specs if spec.startswith("ddc")] == ["ddc:590", "ddc:780"]


def test_an_item_is_filed_once_under_each_wider_set():
    specs = selecting("prefix:10.1 ddc:590 ddc:780 open_access")
    assert sorted(specs) == ["", "ddc", "ddc:590", "ddc:780", "open_access", "prefix:10.1"]
