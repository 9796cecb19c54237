"""Small deposits made up from an official schema, each built round one of its elements."""

import copy
import re
from collections import defaultdict, deque

from lxml import etree

XS = "{http://www.w3.org/2001/XMLSchema}"
XML = "http://www.w3.org/XML/1998/namespace"
LARGE = {
    "http://www.ncbi.nlm.nih.gov/JATS1": "abstract",
    "http://www.w3.org/1998/Math/MathML": "math",
}
PARTICLES = {"element", "group", "sequence", "choice", "all"}
BUILT_IN = {
    "boolean": "true",
    "date": "2024-03-14",
    "gYear": "2024",
    "anyURI": "https://example.org/a",
    "language": "en",
    "base64Binary": "YQ==",
    **dict.fromkeys(["integer", "decimal", "unsignedLong"], "2"),
    **dict.fromkeys(["positiveInteger", "nonNegativeInteger"], "2"),
}
PATTERNED = [
    *("Word", "a@example.org", "10.5555/abc", "https://example.org/a", "1234-5679", "example.org"),
    *("978-0-00-000000-2", "https://orcid.org/0000-0002-1825-0097", "10.18810/isrctn", "2em"),
    *("red", "x", "{left}"),
]


def kind(node):
    return node.tag.removeprefix(XS)


class Grammar:
    """An official schema, with all that it includes and imports."""

    def __init__(self, path, folder, large):
        self.folder, self.large = folder, large
        self.named, self.members, self.spaces, self.loaded = {}, defaultdict(list), {}, set()
        self.namespace = etree.parse(path).getroot().get("targetNamespace")
        self._load(path, self.namespace)
        self.top = self.named["element", self.namespace, "doi_batch"]
        self.reached_from = {self.top: None}
        queue = deque([self.top])
        while queue:
            node = queue.popleft()
            for step in self.steps(node):
                if step not in self.reached_from:
                    self.reached_from[step] = node
                    queue.append(step)
        self.elements = [
            node
            for node in self.reached_from
            if kind(node) == "element" and node.get("name") and not node.get("abstract")
        ]

    def _load(self, path, namespace):
        if (namespace in LARGE and not self.large) or (path.name, namespace) in self.loaded:
            return
        self.loaded.add((path.name, namespace))
        schema = etree.parse(path, etree.XMLParser(remove_comments=True)).getroot()
        etree.strip_elements(schema, f"{XS}annotation")
        self.spaces[schema] = namespace
        for node in schema.iterchildren(f"{XS}*"):
            if location := node.get("schemaLocation"):
                name = location.rpartition("/")[2]
                found = (
                    min(self.folder.rglob(name)) if "://" in location else path.parent / location
                )
                self._load(found, node.get("namespace", namespace))
            elif name := node.get("name"):
                self.named["type" if "Type" in kind(node) else kind(node), namespace, name] = node
                if node.get("substitutionGroup"):
                    self.members[self.qualified(node, "substitutionGroup")].append(node)

    def space(self, node):
        return self.spaces[node.getroottree().getroot()]

    def tag(self, element):
        return f"{{{self.space(element)}}}{element.get('name')}"

    def contents(self, element):
        """The children and the attributes that an element may have."""
        children, attributes, seen = set(), set(), set()
        pending = self.steps(element)
        while pending:
            node = pending.pop()
            if kind(node) == "attribute":
                attributes.add(node.get("name") or node.get("ref"))
            elif kind(node) == "element" and node.get("name"):
                children.add(self.tag(node))
            elif node not in seen:
                seen.add(node)
                pending += self.steps(node)
        return children, attributes

    def qualified(self, node, attribute):
        prefix, _, name = node.get(attribute).rpartition(":")
        return XML if prefix == "xml" else node.nsmap.get(prefix or None, self.space(node)), name

    def follow(self, node, attribute, sort="type"):
        if node.get(attribute):
            return self.named.get((sort, *self.qualified(node, attribute)))
        return None

    def steps(self, node):
        """What a node of the schema is made of, or what may stand for it."""
        if kind(node) == "element" and node.get("ref"):
            return self._family(self.follow(node, "ref", "element"))
        found = [self.follow(node, "ref", kind(node)), *node.iterchildren(f"{XS}*")]
        found[:0] = [self.follow(node, name) for name in ("type", "base", "itemType")]
        found = [step for step in found if step is not None]
        head = self.follow(node, "substitutionGroup", "element")
        return self.steps(head) if head is not None and not found else found

    def _family(self, element):
        if element is None:
            return []
        members = self.members[self.space(element), element.get("name")]
        own = [] if element.get("abstract") else [element]
        return own + [found for member in members for found in self._family(member)]


class Writer:
    """Writes the least that leads to the target, and gives the target much of what it may hold."""

    def __init__(self, grammar, random):
        self.grammar, self.random, self.ids = grammar, random, 0

    def file(self, target):
        """The root and the target's element."""
        self.route, self.target, self.made = set(), target, None
        while target is not None:
            self.route.add(target)
            target = self.grammar.reached_from[target]
        holder = etree.Element("holder")
        self._write(self.grammar.top, holder, rich=False)
        holder.remove(root := holder[0])
        return root, self.made

    def _write(self, node, parent, rich):
        on_route = node in self.route
        self.route.discard(node)
        least = max(int(node.get("minOccurs", 1)), on_route)
        most = min(int(node.get("maxOccurs", "1").replace("unbounded", "3")), 11)
        count = self.random.choice([least, max(least, 1), most]) if rich else least
        for _ in range(count):
            self._once(node, parent, rich)

    def _once(self, node, parent, rich):
        steps = self.grammar.steps(node)
        if kind(node) == "attribute":
            if node.get("use") == "required" or (rich and self.random.random() < 2 / self.spread):
                self._attribute(node, parent)
            return
        if kind(node) == "element" and node.get("name"):
            parent = etree.SubElement(parent, self.grammar.tag(node))
            if rich := node is self.target and self.made is None:
                self.made = parent
                self.spread = 30 if "MathML" in parent.tag else 4
            parent.text = self._value(node)
            if node.get("name") == "person_name":  # XSD 1.1 asserts that it has this or a <role>
                parent.set("contributor_role", "author")
        elif steps and kind(node) in ("choice", "element"):
            wanted = [step for step in steps if step in self.route]
            steps = [self.random.choice(wanted or steps)]
        for step in steps:
            if kind(step) != "simpleType":
                self._write(step, parent, rich)

    def _attribute(self, node, element):
        name = node.get("name") or "{{{}}}{}".format(*self.grammar.qualified(node, "ref"))
        element.set(name, node.get("fixed") or self._value(node) or "word")

    def _value(self, node):
        """A value of the node's simple type, if it has one."""
        facets, base = defaultdict(list), None
        pending = [node]
        while pending:
            node = pending.pop()
            if node.get("value") is not None:
                facets[kind(node)].append(node.get("value"))
            for name in (node.get("type"), node.get("base")):
                if name and name.startswith(("xs:", "xsd:")):
                    base = name.partition(":")[2]
            steps = [s for s in self.grammar.steps(node) if kind(s) not in PARTICLES]
            pending += [s for s in steps if kind(node) == "attribute" or "attribute" not in kind(s)]
        return self._fitting(base, facets) if base else None

    def _fitting(self, base, facets):
        if facets["enumeration"]:
            return self.random.choice(facets["enumeration"])
        if bounds := facets["minInclusive"] + facets["maxInclusive"]:
            return self.random.choice(bounds)
        if facets["pattern"]:
            pattern = facets["pattern"][0].replace(r"\p{L}", r"\w").replace(r"\p{N}", "")
            least = int(max(facets["minLength"], default=0))
            return next((v for v in PATTERNED if re.fullmatch(pattern, v) and len(v) >= least), "2")
        if base in BUILT_IN:
            return BUILT_IN[base]
        self.ids += 1
        lengths = facets["minLength"] + facets["maxLength"]
        return "w" * int(self.random.choice(lengths)) if lengths else f"w{self.ids}"


def mutate(root, element, names, random):
    """A copy of the file with one small change in `element`."""
    place = list(root.iter()).index(element)
    root = copy.deepcopy(root)
    element = list(root.iter())[place]
    changes = ["text", "add", "attribute"]
    changes += ["remove", "repeat", "move", "rename"] * bool(len(element))
    changes += ["unset", "reset"] * bool(element.attrib)
    child = random.choice(element) if len(element) else None
    key = random.choice(element.keys() or [None])
    match random.choice(changes):
        case "text":
            element.text = random.choice([None, " ", "w", (element.text or "") + "w", "w" * 2100])
        case "add":
            element.insert(random.randint(0, len(element)), etree.Element(random.choice(names)))
        case "attribute":
            element.set(random.choice(["language", "type", "media_type", "id", "colour"]), "en")
        case "remove":
            element.remove(child)
        case "repeat":
            child.addnext(copy.deepcopy(child))
        case "move":
            element.insert(random.randint(0, len(element)), child)
        case "rename":
            child.tag = random.choice(names)
        case "unset":
            del element.attrib[key]
        case "reset":
            element.set(key, random.choice(["", "Not listed", f"{element.get(key)}9"]))
    return root
