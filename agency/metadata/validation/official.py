"""Crossref's own schemas, from a folder that the operator has filled."""

from functools import cache
from os.path import commonpath
from pathlib import Path
from typing import Any

from lxml import etree

from agency.metadata.faults import Fault, Problem, Refused
from agency.metadata.validation.schemas import COMPILING, XS, Format

_NOT_A_SCHEMA = "<missing/>"


def compiled(form: Format, folder: Path) -> etree.XMLSchema:
    """Shared by all threads, as ours are."""
    return _compile(form, folder.resolve())


@cache
def _compile(form: Format, folder: Path) -> etree.XMLSchema:
    path = min(folder.rglob(form.file), default=None)
    if path is None:
        text = (
            f"Files are checked here against Crossref's official schemas, and {form.file} is not "
            "among them. Use another version, or ask the operator to add that file."
        )
        raise Refused(Fault(Problem.UNKNOWN_FORMAT, text))
    parser = etree.XMLParser(no_network=True, resolve_entities=False)
    parser.resolvers.add(_Offline(folder, path))
    try:
        schema = etree.parse(path, parser)
        # libxml2 knows XSD 1.0 alone. What these assert is checked in `constraints`.
        etree.strip_elements(schema, f"{XS}assert")
        with COMPILING:
            return etree.XMLSchema(schema)
    except (OSError, etree.LxmlError) as error:
        reason = str(error).replace(str(folder), "")[:300]
        text = (
            f"The official schema {form.file} cannot be loaded ({reason}). "
            "Ask the operator to add every file that it includes or imports."
        )
        raise Refused(Fault(Problem.PROCESSING_FAILED, text)) from None


class _Offline(etree.Resolver):
    """Answers a web address with the nearest file of the same name."""

    def __init__(self, folder: Path, schema: Path) -> None:
        super().__init__()
        self.folder, self.schema = folder, schema

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        if not system_url or "://" not in system_url:
            return None
        found = sorted(self.folder.rglob(system_url.rpartition("/")[2]))
        if not found:
            return self.resolve_string(_NOT_A_SCHEMA, context)
        nearest = max(found, key=lambda path: len(commonpath([path, self.schema])))
        return self.resolve_filename(str(nearest), context)
