import click
from sqlalchemy import select

from agency.accounts import namespaces, registrants
from agency.cli import output, staff
from agency.directory import urns
from agency.storage.tables import accounts


@click.group()
def urn() -> None:
    """URN:NBN namespaces."""


@urn.command()
@click.argument("name")
@click.argument("namespace")
def allocate(name: str, namespace: str) -> None:
    """Give NAME a namespace, such as urn:nbn:ch:bel. Its new DOIs then get a URN too."""
    with staff.writing() as connection:
        holder = registrants.named(connection, name)
        given = namespaces.allocate(connection, staff.actor(), holder, namespace)
    click.echo(f"Allocated {given} to {name}. For its earlier DOIs: agency urn assign {name}")


@urn.command()
@click.argument("name")
def assign(name: str) -> None:
    """Give a URN to each of NAME's DOIs that has none."""
    with staff.opened() as (database, _):
        with database.read() as connection:
            holder = registrants.named(connection, name)
        count = urns.assign(database, staff.actor(), holder)
    click.echo(f"Assigned {output.counted(count, 'URN')}.")


@urn.command("list")
def show() -> None:
    """List the namespaces."""
    table = accounts.urn_namespaces
    query = select(table.c.namespace, accounts.registrants.c.name, table.c.last_number)
    with staff.reading() as connection:
        rows = connection.execute(query.join(accounts.registrants).order_by(table.c.namespace))
        output.table(("Namespace", "Registrant", "URNs"), rows, "No namespaces yet.")
