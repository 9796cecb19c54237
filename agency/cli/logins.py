import sys

import click

from agency.accounts import logins, passwords, registrants
from agency.cli import output, staff
from agency.storage.tables import accounts

password_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


@click.group()
def login() -> None:
    """Logins, for publishers and for staff."""


@login.command()
@click.argument("name")
@click.argument("login_name", metavar="LOGIN")
@click.option("--prefix", multiple=True, help="Limit the login to this prefix.")
@password_stdin
def add(name: str, login_name: str, prefix: tuple[str, ...], password_stdin: bool) -> None:
    """Add a login for the registrant NAME, by default for all it holds now or later."""
    password = _password(password_stdin)
    with staff.writing() as connection:
        registrant = registrants.named(connection, name)
        logins.add(connection, staff.actor(), registrant, login_name, password, prefix)
    _confirm(f"Added the login {login_name}.", password, password_stdin)


@login.command()
@click.argument("login_name", metavar="LOGIN")
@password_stdin
def add_staff(login_name: str, password_stdin: bool) -> None:
    """Add a staff login for the console."""
    password = _password(password_stdin)
    with staff.writing() as connection:
        logins.add(connection, staff.actor(), None, login_name, password)
    _confirm(f"Added the staff login {login_name}.", password, password_stdin)


@login.command("list")
@click.argument("name", required=False)
def show(name: str | None) -> None:
    """List all logins, or those of the registrant NAME."""
    query = logins.LOGINS.order_by(accounts.logins.c.name)
    with staff.reading() as connection:
        if name:
            query = query.where(accounts.registrants.c.id == registrants.named(connection, name).id)
        rows = [
            (
                each.name,
                each.registrant or "(staff)",
                " ".join(each.prefixes or ["all"]),
                "revoked" if each.revoked_at else "active",
            )
            for each in connection.execute(query)
        ]
    output.table(("Login", "Registrant", "Prefixes", "State"), rows, "No logins yet.")


@login.command("password")
@click.argument("login_name", metavar="LOGIN")
@password_stdin
def change_password(login_name: str, password_stdin: bool) -> None:
    """Give a login a new password, and end its sessions."""
    password = _password(password_stdin)
    with staff.writing() as connection:
        logins.set_password(connection, staff.actor(), login_name, password)
    _confirm(f"Changed the password of {login_name}.", password, password_stdin)


@login.command()
@click.argument("login_name", metavar="LOGIN")
def revoke(login_name: str) -> None:
    """Revoke a login at once, and for good."""
    with staff.writing() as connection:
        logins.revoke(connection, staff.actor(), login_name)
    click.echo(f"Revoked {login_name}.")


def _password(from_stdin: bool) -> str:
    return sys.stdin.readline().rstrip("\r\n") if from_stdin else passwords.generate()


def _confirm(done: str, password: str, known: bool) -> None:
    click.echo(done if known else f"{done} Its password, shown only now: {password}")
