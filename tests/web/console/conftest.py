import pytest

from tests.web.console.visitor import Visitor, add_staff


@pytest.fixture
def north(agency):
    return Visitor(agency, "north")


@pytest.fixture
def staff(agency):
    add_staff(agency)
    return Visitor(agency, "staff")
