"""Plain text from elements that may hold face markup, MathML or JATS."""

from collections.abc import Iterator

from lxml.etree import _Element as Element

from agency.metadata.text import clean

_BLOCKS = {"p", "title", "label", "sec", "list-item", "def-item", "tr", "disp-quote", "caption"}
_SPACED = {"break", "td", "th"}
_UNREAD = {"annotation", "annotation-xml", "object-id"}  # a formula's TeX source repeats it
_PARAGRAPH = "\0"  # cannot occur in XML


class _LocalNames(dict[object, str]):
    """By tag. It stays small, because only valid files are read."""

    def __missing__(self, tag: object) -> str:
        self[tag] = name = str(tag).rpartition("}")[2]
        return name


NAME = _LocalNames()


def text(element: Element) -> str:
    if len(element):
        return clean("".join(_pieces(element)).replace(_PARAGRAPH, " "))
    return clean(element.text)


def paragraphs(abstract: Element) -> str:
    found = [p for p in map(clean, "".join(_pieces(abstract)).split(_PARAGRAPH)) if p]
    if len(found) > 1 and found[0].lower() == "abstract":
        del found[0]
    return "\n\n".join(found)


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in _one_form(element):
        name = NAME[child.tag]
        if name not in _UNREAD:
            gap = _PARAGRAPH if name in _BLOCKS else " " if name in _SPACED else ""
            yield gap
            yield from _pieces(child)
            yield gap
        yield child.tail or ""


def _one_form(element: Element) -> list[Element]:
    if NAME[element.tag] == "alternatives":
        return element.findall("{*}math")[:1] or element[:1]
    return list(element)
