from collections.abc import Callable

import click
from sqlalchemy import Connection, func, null, select

from agency.accounts import registrants
from agency.accounts.registrants import Registrant
from agency.cli import output, staff
from agency.directory import journals
from agency.directory.journals import Journal
from agency.harvest.defaults import described, give
from agency.harvest.vocabulary import DDC_GROUPS
from agency.storage.tables import accounts, directory

_ddc = click.option("--ddc", metavar="GROUP", help='Such as 510, or "none".')
_open_access = click.option("--open-access/--no-open-access", default=None)


@click.group()
def defaults() -> None:
    """Default DDC class and open access, for OAI-PMH sets."""


@defaults.command()
@click.argument("name")
@_ddc
@_open_access
def registrant(name: str, ddc: str | None, open_access: bool | None) -> None:
    """Show or change the defaults for all of a registrant's DOIs."""
    _change(registrants.named, name, ddc, open_access)


@defaults.command()
@click.argument("name", metavar="ISSN_OR_DOI")
@_ddc
@_open_access
def journal(name: str, ddc: str | None, open_access: bool | None) -> None:
    """Show or change the defaults for the DOIs that a journal's owner has in it."""
    _change(journals.get, name, ddc, open_access)


@defaults.command("list")
def show() -> None:
    """List the registrants and journals that have a default."""
    owner, serial = accounts.registrants.c, directory.journals.c
    identifier = directory.journal_identifiers.c
    named = select(func.max(identifier.identifier)).where(identifier.journal_id == serial.id)
    of_owners = select(owner.name, null(), null(), owner.ddc, owner.open_access)
    of_serials = select(
        owner.name, serial.title, named.scalar_subquery(), serial.ddc, serial.open_access
    ).where(serial.registrant_id == owner.id)
    with staff.reading() as connection:
        found = [
            *connection.execute(of_owners.where(owner.ddc.is_not(None) | owner.open_access)),
            *connection.execute(of_serials.where(serial.ddc.is_not(None) | serial.open_access)),
        ]
    found.sort(key=lambda row: (row[0], row[1] or ""))
    rows = [(*row[:-1], "yes" if row[-1] else "no") for row in found]
    headings = ("Registrant", "Journal", "ISSN or DOI", "DDC", "Open access")
    output.table(headings, rows, "No defaults yet.")


@defaults.command()
def groups() -> None:
    """List the DDC groups."""
    output.table(("Group", "Name"), DDC_GROUPS.items(), "")


def _change(
    find: Callable[[Connection, str], Registrant | Journal],
    name: str,
    ddc: str | None,
    open_access: bool | None,
) -> None:
    """What is not given stays as it is."""
    with staff.writing() as connection:
        holder = find(connection, name)
        before = (holder.ddc, holder.open_access)
        ddc = holder.ddc if ddc is None else None if ddc == "none" else ddc
        open_access = holder.open_access if open_access is None else open_access
        after = give(connection, staff.actor(), holder, ddc, open_access)
    output.say(f"Own defaults of {name}: {described(after)}.")
    if after != before:
        output.say("Harvesters see the change after the next build.")
