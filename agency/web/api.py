"""The read-only JSON API. Its OpenAPI description is made from the types of its replies."""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from importlib.metadata import version
from typing import Annotated, Any, get_args

import msgspec
from msgspec import Meta, Struct
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from agency.catalog import search
from agency.directory import names
from agency.directory.names import Held
from agency.errors import AgencyError
from agency.identifiers import doi
from agency.metadata.record import Kind, Record
from agency.web import errors, forms, lookup
from agency.web.service import service

DEFAULT_LIMIT, MAX_LIMIT = 20, 100


class Item(Struct):
    """A registered name with its newest record."""

    doi: str
    urn: str | None
    link: Annotated[str, Meta(description="The name at this agency's resolver.")]
    version: int
    created: Annotated[datetime, Meta(tz=True)]
    changed: Annotated[datetime, Meta(tz=True)]
    record: Record


class Results(Struct):
    """One page of a search."""

    items: list[Item]
    next_cursor: Annotated[str | None, Meta(description="Null on the last page.")]


class Error(Struct):
    """What went wrong, and what to change."""

    error: str


def _json(route: Callable[[Request], object]) -> Callable[[Request], Response]:
    @wraps(route)
    def respond(request: Request) -> Response:
        try:
            reply, status, headers = route(request), 200, dict[str, str]()
        except errors.EXPECTED as error:
            status, message, headers = errors.describe(error)
            reply = Error(message)
        body = msgspec.json.encode(reply)
        return Response(body, status, headers | lookup.OPEN_TO_ALL, "application/json")

    return respond


@_json
def record(request: Request) -> Item:
    with lookup.found(request, request.path_params["doi"]) as (connection, asked):
        held = names.primary(connection, asked)
    if held.state == "withdrawn":
        raise HTTPException(410, f"{held.doi} was withdrawn: {held.reason}")
    return _item(request, held)


@_json
def records(request: Request) -> Results:
    form = forms.from_query(request)
    if not 1 <= (limit := form.number("limit", DEFAULT_LIMIT)) <= MAX_LIMIT:
        raise AgencyError(f"limit must be from 1 to {MAX_LIMIT}.")
    if (kind := form.text("kind")) and kind not in get_args(Kind):
        raise AgencyError(f"kind must be one of {', '.join(get_args(Kind))}.")
    year = form.number("year") if form.text("year") else None
    filters = search.Filters(kind, year, form.text("prefix"), form.text("issn"))
    with service(request).read_lagging() as connection:
        page = search.search(
            connection, form.text("q"), filters, limit, form.text("cursor") or None
        )
    return Results([_item(request, held) for held in page.found], page.cursor)


def _item(request: Request, held: Held) -> Item:
    link = service(request).settings.base_url + doi.path(held.doi)
    times = held.created_at, held.changed_at
    return Item(held.doi, held.urn, link, held.version, *times, held.record)


_TEXT = {"type": "string"}
_SEARCH_PARAMETERS: dict[str, tuple[str, dict[str, Any]]] = {
    "q": ("Words that a record must all hold.", _TEXT),
    "kind": ("The kind of work.", {"type": "string", "enum": get_args(Kind)}),
    "year": ("The year of publication.", {"type": "integer", "minimum": 0}),
    "prefix": ("A DOI prefix, such as 10.5555.", _TEXT),
    "issn": ("The ISSN of a journal or series.", _TEXT),
    "limit": (
        "Records on a page.",
        {"type": "integer", "minimum": 1, "maximum": MAX_LIMIT, "default": DEFAULT_LIMIT},
    ),
    "cursor": ("The `next_cursor` of the page before, with the same other parameters.", _TEXT),
}


@_json
def openapi(request: Request) -> dict[str, Any]:
    settings = service(request).settings
    (item, results, error), schemas = msgspec.json.schema_components(
        (Item, Results, Error), ref_template="#/components/schemas/{name}"
    )
    name = {"name": "doi", "in": "path", "required": True, "schema": _TEXT}
    one = {
        "operationId": "getRecord",
        "summary": "A record, from the moment of deposit. An alias gives its primary.",
        "parameters": [name | {"description": "A DOI or URN, percent-encoded."}],
        "responses": {
            "200": _reply("The record.", item),
            "404": _reply("The name is not registered here.", error),
            "410": _reply("The record was withdrawn, for the reason given.", error),
        },
    }
    many = {
        "operationId": "searchRecords",
        "summary": "Search the records, as of the last build.",
        "parameters": [
            {"name": name, "in": "query", "description": description, "schema": schema}
            for name, (description, schema) in _SEARCH_PARAMETERS.items()
        ],
        "responses": {
            "200": _reply("One page.", results),
            "400": _reply("A parameter is wrong.", error),
        },
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": settings.name, "version": version("agency")},
        "servers": [{"url": settings.base_url}],
        "paths": {"/api/records": {"get": many}, "/api/records/{doi}": {"get": one}},
        "components": {"schemas": schemas},
    }


def _reply(description: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


routes: list[BaseRoute] = [
    Route("/api/records", records),
    Route("/api/records/{doi:verbatim}", record),
    Route("/api/openapi.json", openapi),
]
