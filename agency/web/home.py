"""The pages that everyone starts from: home, search and help."""

from typing import get_args
from urllib.parse import quote, urlencode

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from agency.catalog import search
from agency.catalog.queries.reading import MAX_PER_REQUEST
from agency.identifiers import doi, urn
from agency.metadata.exports.formats import FORMATS
from agency.metadata.record import Kind
from agency.web import forms, pages
from agency.web.service import service

RESULTS = 20
_NEWEST = 5


def home(request: Request) -> Response:
    with service(request).read_lagging() as connection:
        newest = search.search(connection, "", search.Filters(), _NEWEST).found
    return pages.render(request, "home.html", newest=newest)


def results(request: Request) -> Response:
    form = forms.from_query(request)
    asked = {name: form.text(name).strip() for name in ("q", "kind", "year", "prefix", "issn")}
    if path := _path_of_name(asked["q"]):
        return RedirectResponse(f"{path}?noredirect", 303)
    year = form.number("year") if asked["year"] else None
    filters = search.Filters(asked["kind"], year, asked["prefix"], asked["issn"])
    with service(request).read_lagging() as connection:
        page = search.search(connection, asked["q"], filters, RESULTS, form.text("after") or None)
    link = "/search?" + urlencode({name: value for name, value in asked.items() if value})
    return pages.render(
        request,
        "search.html",
        asked=asked,
        is_filtered=filters != search.Filters(),
        kinds=get_args(Kind),
        found=page.found,
        first=link if form.text("after") else "",
        following=f"{link}&after={page.cursor}" if page.cursor else "",
    )


def _path_of_name(text: str) -> str:
    """Even a name that is not held goes to the resolver, which suggests what was meant."""
    if urn.is_urn(text):
        return "/" + quote(urn.key(text), safe=":")
    return doi.path(name) if doi.is_doi(name := doi.bare(text)) else ""


def formats(request: Request) -> Response:
    return pages.render(request, "help.html", formats=FORMATS, most_queries=MAX_PER_REQUEST)


routes: list[BaseRoute] = [Route("/", home), Route("/search", results), Route("/help", formats)]
