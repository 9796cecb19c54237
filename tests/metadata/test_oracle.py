"""Our verdict beside that of Crossref's official schemas, on generated and mutated files.

TEST_OFFICIAL_SCHEMAS names the folder that holds them. A quick run takes a sample of each
version's elements; with TEST_ORACLE_ROUNDS=N it takes every element N times, those of JATS and
MathML too.
"""

import os
import re
from collections import Counter
from functools import cache
from pathlib import Path
from random import Random

import pytest
from lxml import etree

from agency.metadata.faults import Problem, Refused
from agency.metadata.parsing import parse
from agency.metadata.validation import schemas
from agency.metadata.validation.outlines import vocabulary
from agency.metadata.validation.structure import validate
from tests.metadata.oracle_files import LARGE, XS, Grammar, Writer, mutate

ASKED = os.environ.get("TEST_OFFICIAL_SCHEMAS", "")
FOLDER = Path(ASKED).resolve()
ROUNDS = int(os.environ.get("TEST_ORACLE_ROUNDS", "0"))
SAMPLE = 12
WITH_EACH_JATS = ("crossref4.4.1.xsd", "crossref4.4.2.xsd", "crossref5.5.0.xsd")

pytestmark = pytest.mark.skipif(not ASKED, reason="TEST_OFFICIAL_SCHEMAS is not set")

# What the official schemas refuse and ours knowingly let pass, by the official message.
LENIENCIES = {
    "left to the data rules": r"}(doi|resource|timestamp|issn|isbn|ORCID|year|month|day)': "
    r"(\[facet|'.*' is not a valid)|}(given_name|surname|name)': \[facet 'pattern'",
    "detail of JATS or MathML": r"^Element '\{[^}]*(JATS1|MathML|/ali/1.0/)}",
    "long list checked by form": r"attribute '(language|mime_type|country)': \[facet 'enum",
    "newer funding or licence value": r"The value '(ror|grant_doi|stm-asf)' is not",
    "name or address in an old version": r"}(given_name|surname)': \[facet 'maxLength.*'[345]5'"
    r"|}email_address': \[facet 'pattern'",
}


class Offline(etree.Resolver):
    """Finds imports in the folder. JATS and MathML take seconds, so they can be left out."""

    def __init__(self, large):
        self.large = large

    def resolve(self, url, public_id, context):
        name = url.rpartition("/")[2]
        for (namespace, top), start in zip(LARGE.items(), ("JATS", "mathml"), strict=True):
            if name.startswith(start) and not self.large:
                schema = etree.Element(f"{XS}schema", targetNamespace=namespace)
                etree.SubElement(schema, f"{XS}element", name=top)
                return self.resolve_string(etree.tostring(schema), context)
        return (
            self.resolve_filename(str(min(FOLDER.rglob(name))), context) if "://" in url else None
        )


@cache
def official_file(form):
    path = min(FOLDER.rglob(form.file), default=None)
    return path if path and f'"{form.namespace}"'.encode() in path.read_bytes() else None


@cache
def grammar_of(form, large):
    return Grammar(official_file(form), FOLDER, large)


def oracle(form, large):
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Offline(large))
    document = etree.parse(official_file(form), parser)
    etree.strip_elements(document, f"{XS}assert")
    return etree.XMLSchema(document)


def files(form, large, random):
    """For each element: a file, two mutations of it, and the like from another version."""
    family = [f for f in schemas.FORMATS.values() if f.source == form.source and official_file(f)]
    place = family.index(form)
    neighbours = family[max(place - 1, 0) : place] + family[place + 1 : place + 2]
    for source in (form, *(neighbours if ROUNDS else neighbours[:1])):
        grammar = grammar_of(source, large)
        writer = Writer(grammar, random)
        names = [grammar.tag(element) for element in grammar.elements]
        for target in grammar.elements * ROUNDS or random.sample(grammar.elements, SAMPLE):
            root, element = writer.file(target)
            root.set("version", form.version)
            typed = len(target) or target.keys() != ["name"]  # or else anything may be inside
            count = 2 if source == form and typed else 0
            mutations = [mutate(root, element, names, random) for _ in range(count)]
            for tree in (root, *mutations):
                yield etree.tostring(tree).replace(
                    source.namespace.encode(), form.namespace.encode()
                )


def our_faults(data, official=None):
    try:
        return [fault for _, fault in validate(parse(data), official)]
    except Refused as refusal:
        return list(refusal.faults)


def compare(data, schema):
    """The outcome's name, or a disagreement that starts with "!"."""
    faults = our_faults(data)
    assert not any(re.search(r"\{(http|urn)|facet|None", fault.text) for fault in faults), faults
    if schema.validate(etree.fromstring(data)):
        # The official file states the rules for roles in XSD 1.1, which libxml2 cannot check.
        faults = [fault for fault in faults if "<role>" not in fault.text]
        return f"! valid, but {faults[0].text}" if faults else "accepted by both"
    if faults:
        return "flagged by both"
    for error in schema.error_log:
        reasons = [name for name, text in LENIENCIES.items() if re.search(text, error.message)]
        if "/5.1.0}institution" in error.message:
            reasons = ["an institution in 5.1.0, where a slip allows none"]
        if not reasons:
            return f"! passed, but {error.message[:300]}"
    return reasons[0]


@pytest.fixture(scope="module")
def totals():
    counts = Counter()
    yield counts
    print("", *(f"{count:8} {outcome}" for outcome, count in counts.most_common()), sep="\n")


def is_large(form):
    """Whether JATS and MathML are compared in this version."""
    return form.file in (WITH_EACH_JATS if ROUNDS else WITH_EACH_JATS[-1:])


def held():
    forms = (*schemas.DEPOSITS, *schemas.RESOURCES)
    return [form for form in forms if official_file(form)] if ASKED else forms[:1]


@pytest.mark.parametrize("form", held(), ids=lambda form: form.file)
def test_we_accept_what_the_official_schema_accepts_and_flag_the_rest(form, totals):
    large = is_large(form) and bool(ROUNDS)
    schema = oracle(form, large)
    outcomes = Counter(compare(data, schema) for data in files(form, large, Random(form.file)))
    totals.update(outcomes)
    assert [outcome for outcome in outcomes if outcome.startswith("!")] == []
    assert min(outcomes["accepted by both"], outcomes["flagged by both"]) >= SAMPLE / 3


@pytest.mark.parametrize("form", held(), ids=lambda form: form.file)
def test_every_official_element_may_have_its_children_and_attributes_here_too(form):
    grammar = grammar_of(form, is_large(form))
    ours = vocabulary(form)
    lacking = []
    for element in grammar.elements:
        tag = grammar.tag(element)
        children, attributes = grammar.contents(element)
        lacking += [(tag, child) for child in children - ours.outline(tag).most.keys()]
        lacking += [(tag, name) for name in attributes - set(ours.attributes(tag))]
    assert lacking == []


@pytest.mark.parametrize("version", ["4.3.1", *["4.3.2", "5.5.0"] * bool(ROUNDS)])
def test_with_the_official_folder_the_verdict_is_the_official_one(version):
    form = schemas.DEPOSITS[schemas.VERSIONS.index(version)]
    schema = oracle(form, large=False)
    verdicts = Counter()
    for data in files(form, False, Random(1)):
        valid = schema.validate(etree.fromstring(data))
        verdicts[valid] += 1
        if valid:
            assert all("<role>" in fault.text for fault in our_faults(data, FOLDER))
        else:
            with pytest.raises(Refused) as refusal:
                validate(parse(data), FOLDER)
            assert Problem.PROCESSING_FAILED not in {f.problem for f in refusal.value.faults}
    assert verdicts[True] and verdicts[False]
