"""`/match`: paste references, and get their DOIs."""

from starlette.responses import Response

from agency.catalog.queries import answering, reading, results
from agency.catalog.queries.query import Batch
from agency.errors import AgencyError, Forbidden
from agency.web.console import downloads
from agency.web.console.screens import Screen
from agency.web.console.visits import Visit
from agency.web.service import service


def show(visit: Visit) -> Response:
    return visit.render("match.html", is_open=_is_open(visit), answers=[])


def match(visit: Visit) -> Response:
    queries = _pasted(visit).queries
    with service(visit.request).read_lagging() as connection:
        answers = list(answering.answer(connection, queries))
    return visit.render("match.html", is_open=True, answers=answers)


def download(visit: Visit) -> Response:
    batch = _pasted(visit)
    with service(visit.request).read_lagging() as connection:
        answers = answering.answer(connection, batch.queries)
        content = results.write(connection, batch.head, answers, "piped").content
    return downloads.attachment(content, "dois.txt")


def _is_open(visit: Visit) -> bool:
    return visit.settings.open_queries or visit.signed_in is not None


def _pasted(visit: Visit) -> Batch:
    if not _is_open(visit):
        raise Forbidden("Sign in to match references.")
    if not (batch := reading.request(visit.form.text("references"))).queries:
        raise AgencyError("Paste at least one reference.")
    return batch


routes = [Screen("/match", "anyone", show, match=match, download=download)]
