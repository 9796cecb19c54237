"""Logins: the staff's list of all, and the actions that every list of logins has."""

from starlette.responses import Response

from agency.accounts import logins, passwords
from agency.accounts.registrants import Registrant
from agency.storage.tables import accounts
from agency.web.console import paging
from agency.web.console.screens import Screen
from agency.web.console.visits import Visit


def show_all(visit: Visit) -> Response:
    name = accounts.logins.c.name
    query = logins.LOGINS.where(name.icontains(visit.text("q"), autoescape=True))
    with visit.database.read() as connection:
        page = paging.read(visit, connection, query, name)
    return visit.render("console/staff/logins.html", logins=page)


def add(visit: Visit, registrant: Registrant | None = None) -> Response:
    name, only = visit.text("new_login"), visit.form.fields.getlist("only")
    password = visit.form.text("password") or passwords.generate()
    with visit.database.write() as connection:
        logins.add(connection, visit.actor, registrant, name, password, only)
    return _tell(visit, f"The login {name} is ready.", name, password)


def set_password(visit: Visit) -> Response:
    name, password = visit.text("login"), visit.form.text("password") or passwords.generate()
    with visit.database.write() as connection:
        logins.set_password(connection, visit.actor, name, password)
        visit.confirm(
            f"Give {name} a new password?",
            "The old one stops working at once, also in software that deposits with it, "
            "and the login is signed out everywhere.",
            "Change the password",
            asks_password=True,
        )
    return _tell(visit, f"The login {name} has a new password.", name, password)


def revoke(visit: Visit) -> Response:
    name = visit.text("login")
    with visit.database.write() as connection:
        logins.revoke(connection, visit.actor, name)
        visit.confirm(
            f"Revoke {name}?",
            "It stops working at once and for good. What it has deposited stays.",
            "Revoke the login",
        )
    return visit.done(f"Revoked {name}.")


def _tell(visit: Visit, notice: str, name: str, password: str) -> Response:
    """A password that we made is the answer itself: a redirect would have to carry it."""
    if visit.form.text("password"):
        return visit.done(notice)
    return visit.render("console/password.html", heading=notice, login=name, password=password)


routes = [
    Screen(
        "/console/logins",
        "staff",
        show_all,
        add_login=add,
        set_password=set_password,
        revoke=revoke,
    )
]
