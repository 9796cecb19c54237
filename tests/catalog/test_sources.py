import pytest

from agency.catalog.matching import sources
from agency.catalog.matching.weights import Finding

REPAIR = "Proceedings of the 28th international conference on Program repair"
SIGHT = "2005 IEEE Conference on Machine Sight and Shape Recognition (MSSR'05)"


@pytest.mark.parametrize(
    ("cited", "held"),
    [
        ("Proc. ICPR", REPAIR),
        ("Program Repair (ICPR), 2006 28th International Conference on", REPAIR),
        ("Proc IEEE/CVF Conf Mach Sight Shape Recog", SIGHT),
        ("Proc Eur Conf Mach Sight", "Machine Sight – ECMS 2016"),
        ("Proc. of Glorad", "2010 Proceedings IEEE GLORAD"),
        ("LAK", "Proceedings of the 22nd ACM SIGLAK Conference on Water Data"),
        ("Lake Engineering, IEEE Transactions on", "IEEE Transactions on Lake Engineering"),
        ("Trans. Lake Eng.", "IEEE Transactions on Lake Engineering"),
        ("J Limnol Deep Water", "Journal of Limnology: Deep Water"),
        ("Natl. Lake Mgmt.", "National Lake Management"),
    ],
)
def test_one_source_is_found_and_recognised(cited, held):
    assert sources.compare((cited,), (held,)) is Finding.SOURCE
    assert {*sources.cited_signatures((cited,))} & {*sources.signatures((held,))}


@pytest.mark.parametrize(
    ("cited", "held"),
    [
        ("ICPM", REPAIR),
        ("Int Conf Autom Program Repair", REPAIR),
        ("Proc IEEE Int Conf Mach Sight", SIGHT),
        ("MSSR Workshops", SIGHT),
        ("Lake Rev A", "Lake Review Applied"),
        ("Lake Journal: Macrobiology", "Lake Journal: Microbiology"),
        ("NLS Genomics", "NLS Biology"),
    ],
)
def test_sister_sources_are_not_the_same(cited, held):
    assert sources.compare((cited,), (held,)) is not Finding.SOURCE
