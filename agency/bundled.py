"""Folders that lie inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "xsd").is_dir() else _PACKAGE.parent

EXAMPLES = _ROOT / "examples"
MIGRATIONS = _ROOT / "migrations"
XSD = _ROOT / "xsd"
