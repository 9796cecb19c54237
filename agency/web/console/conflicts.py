"""Conflicts, and settling one by keeping one of its DOIs."""

from starlette.responses import Response

from agency.directory import conflicts, names, operations
from agency.errors import AgencyError
from agency.identifiers import doi
from agency.web.console import paging
from agency.web.console.screens import Screen
from agency.web.console.visits import Visit


def show(visit: Visit) -> Response:
    with visit.database.read() as connection:
        after = visit.form.number("after")
        found = conflicts.listed(connection, visit.actor, paging.SIZE + 1, after)
        held = names.by_keys(connection, [doi.key(name) for each in found for name in each.dois])
    page = paging.cut(visit, found, lambda conflict: conflict.id)
    return visit.render("console/conflicts.html", page=page, held={h.doi: h for h in held.values()})


def settle(visit: Visit) -> Response:
    kept, aliases = visit.text("keep"), visit.form.fields.getlist("alias")
    if not aliases:
        raise AgencyError("Name the DOIs that are to become aliases.")
    with visit.database.write() as connection:
        for name in aliases:
            operations.make_alias(connection, visit.actor, name, kept)
        visit.confirm(
            f"Keep {kept}?",
            "These become its aliases: they lead to it, and leave searches and queries. "
            "Each can be restored on its own page.",
            "Settle the conflict",
            names=aliases,
        )
    return visit.done(f"Settled in favour of {kept}.")


routes = [Screen("/console/conflicts", "logins", show, settle=settle)]
