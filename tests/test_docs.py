"""The manual names every command, option, setting, route and message, and its links lead on."""

import re
from pathlib import Path

import click
import pytest

from agency.cli.main import main
from agency.metadata.faults import Problem
from agency.settings import Settings
from agency.web.app import ROUTES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


def commands(group=main, path="agency"):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def shape(text):
    """A path without the names of its parameters."""
    return re.sub(r"\{[^}]*}", "{}", text)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_command_and_option_is_documented():
    missing = []
    for path, command in commands():
        pages = [
            text
            for page in PAGES
            if re.search(rf"{path}(?![\w-])", text := page.read_text("utf-8"))
        ]
        options = [p.opts[0] for p in command.params if isinstance(p, click.Option)]
        missing += [f"{path} {o}" for o in ["", *options] if not any(o in text for text in pages)]
    assert missing == []


def test_the_settings_table_lists_exactly_the_settings():
    table = (ROOT / "docs/operations.md").read_text("utf-8").partition("## Settings")[2]
    listed = set(re.findall(r"AGENCY_(\w+)", table.partition("###")[0]))
    assert listed == {name.upper() for name in Settings.model_fields}


def test_every_route_is_documented():
    resolver = {"/10.{}": "/{}"}  # one of the spellings of `/{doi}`
    paths = {resolver.get(path := shape(route.path), path.rstrip("/") or "/") for route in ROUTES}
    documented = set(re.findall(r"[` ](/[\w./{}-]*)", shape(MANUAL)))
    assert paths - documented == set()


def test_the_messages_page_lists_exactly_the_message_ids():
    listed = re.findall(r"(?m)^\| (\d+) \|", (ROOT / "docs/messages.md").read_text("utf-8"))
    assert sorted(map(int, listed)) == sorted(Problem)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page.name in MANUAL or page.name == "README.md"
    for file, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"
