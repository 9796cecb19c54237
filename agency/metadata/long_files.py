"""True line numbers in long files.

libxml2 keeps an element's line in sixteen bits, and guesses beyond them. So the elements of a
longer file are of a class whose `sourceline` is found in the text, when it is first asked for.
"""

import re
import zlib
from collections.abc import Iterator
from functools import cached_property

from lxml import etree
from lxml.etree import _Element as Element

_LAST_EXACT_LINE = 65_534
_MARKUP = re.compile(
    rb"""<(?:([^/!?](?:[^>"']++|"[^"]*+"|'[^']*+')*+>)|!--.*?-->|!\[CDATA\[.*?]]>|\?.*?\?>)""",
    re.DOTALL,
)


def parse(source: bytes, parser: etree.XMLParser) -> Element:
    """The lines stay true for as long as the caller holds the root, which carries the text."""
    if source.count(b"\n") < _LAST_EXACT_LINE:
        return etree.fromstring(source, parser)
    parser.set_element_class_lookup(etree.ElementDefaultClassLookup(element=_Counted))
    root = etree.fromstring(source, parser)
    vars(root)["source"] = zlib.compress(source, 1)  # seldom needed, and as large as the file
    return root


class _Counted(etree.ElementBase):
    source = b""

    @property
    def sourceline(self) -> int | None:
        guess = super().sourceline
        if guess and guess <= _LAST_EXACT_LINE and not self._is_empty_and_last():
            return guess
        if self.text and "\n" not in self.text:  # libxml2 guesses by the text, and so rightly
            return super().sourceline
        root = self.getroottree().getroot()
        if not isinstance(root, _Counted) or not root.source:
            return guess
        if self is root:
            return next(_start_tag_lines(self.source))
        return root.corrections.get(self, guess)

    def _is_empty_and_last(self) -> bool:
        """Then libxml2 guesses from an earlier element, so even a low number may be a guess."""
        return not (self.text or self.tail) and next(iter(self), self.getnext()) is None

    @cached_property
    def corrections(self) -> dict[Element, int]:
        """Leaves out the root: holding itself, it would keep the tree until a full collection."""
        lines = zip(self.iter(), _start_tag_lines(self.source), strict=False)
        next(lines)
        guess = vars(Element)["sourceline"].__get__
        return {element: line for element, line in lines if line != guess(element)}


def _start_tag_lines(packed: bytes) -> Iterator[int]:
    """As libxml2 counts, an element is on the line where its start tag ends."""
    source, line, counted = zlib.decompress(packed), 1, 0
    for match in _MARKUP.finditer(source):
        if match.lastindex:
            line += source.count(b"\n", counted, match.end())
            counted = match.end()
            yield line
