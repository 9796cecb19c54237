"""What our schemas let each element hold, in a form that a fault can be explained from.

An outline says less than the schema, but nothing that is untrue. It never decides a verdict.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product

from lxml.etree import _Element as Element

from agency.metadata.validation import schemas
from agency.metadata.validation.schemas import XS, Format

_PARTICLES = [XS + name for name in ("element", "group", "sequence", "choice", "all")]
_document = cache(schemas.document)  # the versions share what they import


@dataclass
class Outline:
    most: dict[str, float] = field(default_factory=dict)  # the children, in order: how many of each
    needs: list[tuple[str, ...]] = field(default_factory=list)  # one of each must be there
    pairs: set[tuple[str, str]] = field(default_factory=set)  # the second may come after the first
    brings: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)  # a child's own needs

    def then(self, other: "Outline") -> None:
        self.brings = _unshared([self, other])
        self.pairs |= other.pairs | set(product(self.most, other.most))
        self.needs += other.needs
        for tag, most in other.most.items():
            self.most[tag] = self.most.get(tag, 0) + most

    def repeat(self, least: int, most: float) -> "Outline":
        return Outline(
            {tag: count * most for tag, count in self.most.items()},
            self.needs if least else [],
            set(product(self.most, self.most)) if most > 1 else self.pairs,
            self.brings,
        )


def _unshared(parts: list[Outline]) -> dict[str, list[tuple[str, ...]]]:
    """A child that only one of the parts allows brings the needs of that part."""
    places = Counter(tag for part in parts for tag in part.most)
    return {
        tag: list(dict.fromkeys([*part.needs, *part.brings.get(tag, ())]))
        for part in parts
        for tag in part.most
        if places[tag] == 1
    }


def _either(options: list[Outline]) -> Outline:
    joined = Outline(brings=_unshared(options))
    for option in options:
        joined.pairs |= option.pairs
        for tag, most in option.most.items():
            joined.most[tag] = max(joined.most.get(tag, 0), most)
    if options and all(option.needs for option in options):
        shared = [need for need in options[0].needs if all(need in o.needs for o in options)]
        joined.needs = shared or [tuple(dict.fromkeys(t for o in options for t in o.needs[0]))]
    return joined


class Vocabulary:
    """The elements and attributes of one format."""

    def __init__(self, form: Format) -> None:
        self._named: dict[tuple[object, str], Element] = {}
        self._members: dict[str, list[str]] = defaultdict(list)
        self._outlines: dict[str, Outline] = {}
        pending, seen = [form.file], set()
        while pending:
            if (name := pending.pop()) not in seen:
                seen.add(name)
                schema = _document(name)
                pending += [part.attrib["schemaLocation"] for part in schema.iter(f"{XS}import")]
                self._index(schema)

    def outline(self, tag: str) -> Outline:
        if (f"{XS}element", tag) not in self._named:
            return Outline()
        if tag not in self._outlines:
            self._outlines[tag] = outline = Outline()
            for part in self._parts(tag):
                if part.tag in _PARTICLES:
                    outline.then(self._particle(part))
        return self._outlines[tag]

    def attributes(self, tag: str) -> list[str]:
        return [name for part in self._parts(tag) for name in self._attributes(part)]

    def parents(self, tag: str) -> list[str]:
        """The elements of the same namespace that may hold this one."""
        if (f"{XS}element", tag) not in self._named:
            return []
        namespace = tag.partition("}")[0]
        tags = [n for kind, n in self._named if kind == f"{XS}element" and n.startswith(namespace)]
        return [parent for parent in tags if tag in self.outline(parent).most]

    def choices(self, simple_type: str) -> list[str]:
        listed = self._named[f"{XS}simpleType", simple_type].iter(f"{XS}enumeration")
        return [choice.attrib["value"] for choice in listed]

    def _index(self, schema: Element) -> None:
        namespace = schema.get("targetNamespace")
        local = [part for part in schema.iter(f"{XS}element") if part.getparent() is not schema]
        for part in (*local, *schema):
            if name := part.get("name"):
                self._named[part.tag, f"{{{namespace}}}{name}"] = part
                if part.get("substitutionGroup"):
                    self._members[_tag(part, "substitutionGroup")].append(_tag(part, "name"))

    def _parts(self, tag: str) -> Iterator[Element]:
        """The particles and attributes of an element's type, those of its base first."""
        element = self._named.get((f"{XS}element", tag))
        if element is None:
            return
        if element.get("type"):
            yield from self._type_parts(self._type(element, "type"))
        elif len(element):
            yield from self._type_parts(element.find(f"{XS}complexType"))
        elif element.get("substitutionGroup"):
            yield from self._parts(_tag(element, "substitutionGroup"))

    def _type(self, part: Element, attribute: str) -> Element | None:
        return self._named.get((f"{XS}complexType", _tag(part, attribute)))

    def _type_parts(self, definition: Element | None) -> Iterator[Element]:
        if definition is not None:
            extension = definition.find(f"*/{XS}extension")
            if extension is not None:
                yield from self._type_parts(self._type(extension, "base"))
            yield from definition if extension is None else extension

    def _particle(self, part: Element) -> Outline:
        if part.tag == f"{XS}element":
            tags = self._family(_tag(part, "ref" if part.get("ref") else "name"))
            outline = Outline(dict.fromkeys(tags, 1), [tuple(tags)])
        elif part.tag == f"{XS}choice":
            outline = _either([self._particle(option) for option in part.iterchildren(_PARTICLES)])
        else:
            outline = Outline()
            inner = self._named[part.tag, _tag(part, "ref")] if part.get("ref") else part
            for step in inner.iterchildren(_PARTICLES):
                outline.then(self._particle(step))
            if part.tag == f"{XS}all":
                outline.pairs = set(product(outline.most, outline.most))
        most = part.get("maxOccurs", "1")
        return outline.repeat(
            int(part.get("minOccurs", "1")), math.inf if most == "unbounded" else int(most)
        )

    def _family(self, tag: str) -> list[str]:
        declared = self._named.get((f"{XS}element", tag))
        own = [] if declared is not None and declared.get("abstract") else [tag]
        return own + [
            found for member in self._members.get(tag, ()) for found in self._family(member)
        ]

    def _attributes(self, part: Element) -> Iterator[str]:
        if part.tag == f"{XS}attribute":
            yield part.get("name") or part.attrib["ref"]
        elif part.tag == f"{XS}attributeGroup":
            for member in self._named[part.tag, _tag(part, "ref")]:
                yield from self._attributes(member)


@cache
def vocabulary(form: Format) -> Vocabulary:
    return Vocabulary(form)


def _tag(part: Element, attribute: str) -> str:
    prefix, _, name = part.attrib[attribute].rpartition(":")
    return f"{{{part.nsmap[prefix or None]}}}{name}"
