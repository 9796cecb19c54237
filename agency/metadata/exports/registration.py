"""What the agency knows of a name, beside its record."""

from datetime import date
from typing import NamedTuple

from agency.identifiers import doi


class Registration(NamedTuple):
    base_url: str
    agency: str
    issued: date
    version: int
    urn: str | None = None

    def link(self, name: str) -> str:
        """A DOI or URN at this agency's resolver."""
        return self.base_url + doi.path(name)
