"""citeproc-py, mended where it departs from CSL in ways that show in everyday citations."""

from typing import Any

import citeproc
from citeproc import model
from citeproc.source import Reference, VariableError
from citeproc.source.json import CiteProcJSON


class _Watched(Reference):  # type: ignore[misc]
    """Notes the variables that a style asks for, whether it has them or not."""

    def __init__(self, **variables: Any) -> None:
        object.__setattr__(self, "asked", [])  # set in the usual way, it would become a variable
        super().__init__(**variables)

    def __getitem__(self, name: str) -> Any:
        if name not in ("type", "key", "language", "year_suffix"):
            self.asked.append(name)
        return super().__getitem__(name)


# citeproc-py finds the class of a CSL element by name, among the children of its base class.


class Substitute(model.Substitute, model.CitationStylesElement):  # type: ignore[misc]
    """What stands in for a missing author is not shown again, even if a macro showed it."""

    def render(self, item: Any, context: Any = None, **options: Any) -> Any:
        start = len(item.reference.asked)
        if text := super().render(item, context, **options):
            for name in item.reference.asked[start:]:
                item.reference.pop(name, None)
        return text


class Group(model.Group, model.CitationStylesElement):  # type: ignore[misc]
    """A group whose variables are all empty is left out, with its fixed words."""

    def process(self, item: Any, context: Any = None, **options: Any) -> Any:
        start, present = len(item.reference.asked), set(item.reference)
        text = super().process(item, context, **options)
        if (asked := item.reference.asked[start:]) and present.isdisjoint(asked):
            raise VariableError
        return text


class Name(model.Name, model.CitationStylesElement):  # type: ignore[misc]
    """A given name in lower case, or in a script without capitals, is no particle."""

    def initialize(self, given: str, mark: str, context: Any) -> Any:
        given = "-".join(part[:1].upper() + part[1:] for part in given.split("-"))
        return super().initialize(given, mark, context) if given[:1].isupper() else given


def entry(item: dict[str, Any], style_path: str, locale: str | None) -> str:
    """The item as plain text: its line in a bibliography or, in a style without one, its note."""
    style = citeproc.CitationStylesStyle(style_path, locale, validate=False)  # stateful: not shared
    for label in style.root.iterfind(".//{*}label[@text-case='title']"):
        label.set("text-case", "capitalize-first")  # or "Ed." comes out as "ed."
    source = CiteProcJSON([item | {"id": "item"}])
    source["item"] = _Watched(**source["item"])
    listed = citeproc.CitationStylesBibliography(style, source, citeproc.formatter.plain)
    listed.register(citation := citeproc.Citation([citeproc.CitationItem("item")]))
    if not style.has_bibliography():
        return str(listed.cite(citation, None))
    if style.root.bibliography.get("second-field-align"):  # the first field is a running number
        del style.root.bibliography.layout[0]
    return str(listed.bibliography()[0])
