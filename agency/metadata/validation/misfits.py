"""Why an element's children do not fit it.

libxml2 names only the first child that it did not expect, which is often not the one at fault.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from lxml.etree import _Element as Element

from agency.metadata.faults import Problem
from agency.metadata.validation import schemas
from agency.metadata.validation.outlines import Outline, vocabulary
from agency.metadata.validation.schemas import Format
from agency.metadata.validation.wording import nearest, one_of, shown, split

Finding = tuple[Element, Problem, str]

# Names that later versions changed, and HTML's names for what JATS and Crossref call otherwise.
_OTHER_NAMES = (
    {"name", "depositor_name"},
    {"affiliation", "affiliations"},
    {"i", "em", "italic"},
    {"b", "strong", "bold"},
    {"u", "underline"},
    {"scp", "sc"},
    {"a", "ext-link"},
    {"ul", "ol", "list"},
    {"li", "list-item"},
)


def misfits(parent: Element, form: Format) -> Iterator[Finding]:
    outline = vocabulary(form).outline(str(parent.tag))
    counts: Counter[str] = Counter()
    meant: set[str] = set()
    blamed: set[str] = set()
    previous = ""
    for child in parent:
        tag = str(child.tag)
        if tag not in outline.most:
            meant.add(intended := _intended(tag, outline))
            yield child, Problem.UNKNOWN_ELEMENT, _stranger(tag, str(parent.tag), intended, form)
            continue
        clash = "" if tag == previous else _clash(tag, counts, outline)
        previous = tag
        counts[tag] += 1
        if counts[tag] == outline.most[tag] + 1:
            yield child, Problem.MISPLACED_ELEMENT, _surplus(tag, str(parent.tag), outline)
        elif clash and not blamed & {clash, tag} and counts[tag] <= outline.most[tag]:
            blamed |= {clash, tag}
            yield child, Problem.MISPLACED_ELEMENT, _disorder(tag, clash, str(parent.tag), outline)
    lacking = [need for need in outline.needs if {*counts, *meant}.isdisjoint(need)]
    if not (lacking or meant or blamed):  # only then is it clear which alternative was chosen
        brought = (need for tag in counts for need in outline.brings.get(tag, ()))
        lacking = [need for need in dict.fromkeys(brought) if counts.keys().isdisjoint(need)]
    for need in lacking:
        yield parent, Problem.MISSING_ELEMENT, _lack(need, str(parent.tag), counts, outline)


def _clash(tag: str, earlier: Counter[str], outline: Outline) -> str:
    """The first earlier sibling that this element may not come after."""
    return next((t for t in earlier if t != tag and (t, tag) not in outline.pairs), "")


def _intended(tag: str, outline: Outline) -> str:
    local = split(tag)[1]
    allowed = {split(known)[1]: known for known in outline.most}
    others = (name for names in _OTHER_NAMES if local in names for name in names & allowed.keys())
    return allowed.get(local) or allowed.get(next(others, "")) or nearest(local, outline.most)


def _stranger(tag: str, parent: str, intended: str, form: Format) -> str:
    words = vocabulary(form)
    allowed = words.outline(parent).most
    flaw = f"{shown(tag)} is not allowed in {shown(parent)}"
    if versions := _other_versions(tag, parent, form):
        mend = f"Write {shown(intended)}" if intended else "Remove it"
        return f"{flaw} in version {form.version}: {versions}. {mend}, or change the version."
    namespace, local = split(tag)
    if homes := [split(known)[0] for known in allowed if split(known)[1] == local]:
        found = f"the namespace {namespace[:200]}" if namespace else "no namespace"
        mend = one_of(f'xmlns="{home}"' for home in homes)
        return f"<{local}> in {shown(parent)} is in {found}. Give it {mend}, or a prefix for that."
    if intended:
        return f"{flaw}. Did you mean {shown(intended)}?"
    if 0 < len(places := words.parents(tag)) <= 4:
        return f"{flaw}. Move it into {one_of(map(shown, places))}, or remove it."
    return f"{flaw}, which may hold {one_of(map(shown, allowed))}. Rename or remove it."


def _other_versions(tag: str, parent: str, form: Format) -> str:
    """Which other versions allow this element here, if the newest or the oldest does."""

    def allows(other: Format) -> bool:
        child, holder = (t.replace(form.namespace, other.namespace) for t in (tag, parent))
        return child in vocabulary(other).outline(holder).most

    family = [other for other in schemas.FORMATS.values() if other.source == form.source]
    if allows(family[-1]):
        first = bisect_left(family, True, lo=family.index(form), key=allows)
        return f"it came with version {family[first].version}"
    return "only earlier versions have it" if allows(family[0]) else ""


def _surplus(tag: str, parent: str, outline: Outline) -> str:
    most = "only one" if outline.most[tag] == 1 else f"at most {outline.most[tag]:.0f} of"
    return f"{shown(parent)} may hold {most} {shown(tag)}. Remove this one and any further ones."


def _disorder(tag: str, earlier: str, parent: str, outline: Outline) -> str:
    if (tag, earlier) in outline.pairs:
        return f"{shown(tag)} must come before {shown(earlier)} in {shown(parent)}. Move it up."
    flaw = f"{shown(parent)} cannot hold both {shown(earlier)} and {shown(tag)}."
    if split(parent)[1] == "body":
        return f"{flaw} Send each kind of content in a file of its own."
    if split(earlier)[1] == "crossmark" or split(tag)[1] == "crossmark":
        return f"{flaw} Move the program into the <custom_metadata> of <crossmark>."
    return f"{flaw} Remove one of them."


def _lack(need: tuple[str, ...], parent: str, present: Counter[str], outline: Outline) -> str:
    before = [tag for tag in present if (tag, need[0]) in outline.pairs]
    place = f"after {shown(before[-1])}" if before else "at the start"
    return f"{shown(parent)} lacks {one_of(map(shown, need), 8)}. Add it {place}."
