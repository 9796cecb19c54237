"""`GET /{doi}` and `GET /{urn}`: a redirect, one of our pages, or an export."""

import re
import string
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from agency.directory import names, resolution
from agency.directory.names import Held
from agency.errors import NotFound
from agency.identifiers import doi, url
from agency.metadata.exports.formats import FORMATS, Order
from agency.metadata.text import words
from agency.web import errors, forms, lookup, negotiation, pages, record_page
from agency.web.forms import Form
from agency.web.negotiation import PAGE, Wish
from agency.web.service import service

_METHODS = ["GET", "OPTIONS"]
_HEADERS = {"Vary": "Accept", "Access-Control-Allow-Origin": "*"}
_RAW_HEADERS = Response(headers=_HEADERS).raw_headers
_PREFLIGHT = {"Access-Control-Allow-Headers": "*", "Access-Control-Max-Age": "86400"}
_HOST = re.compile(r"(?<=://)[^/?#:@]+(?=[/?#]|:\d*(?:[/?#]|$)|$)")


class Answer(NamedTuple):
    response: Response
    resolved: int | None = None  # the id of the name, where this counts as a use of it


class Redirect(Response):
    def __init__(self, address: str) -> None:
        self.status_code, self.body, self.background = 302, b"", None
        self.raw_headers = [(b"location", _location(address).encode()), *_RAW_HEADERS]


async def resolve(request: Request) -> Response:
    response = await _respond(request, request.scope["path"][1:])
    response.headers.update(_HEADERS)
    return response


async def _respond(request: Request, name: str) -> Response:
    if request.method == "OPTIONS":
        return Response(status_code=204, headers=_PREFLIGHT)
    accept, agent = request.headers.get("accept", ""), request.headers.get("user-agent", "")
    counter, counts = request.app.state.counter, False
    try:
        form = forms.from_query(request)
        wish = _with_parameters(negotiation.preferred(accept), form)
        counts = request.method == "GET" and wish == Wish(PAGE) and not form.flag("noredirect")
        answer = await run_in_threadpool(_answer, request, name, wish, form)
    except errors.EXPECTED as error:
        if isinstance(error, lookup.Unknown):
            if counts:
                counter.failed(doi.bare(name), agent)
            if "text/html" in accept:
                return pages.render(request, "names/unknown.html", 404, unknown=error)
        return await errors.respond(request, error)
    if counts and answer.resolved:
        counter.resolved(answer.resolved, agent)
    return answer.response


def _with_parameters(wish: Wish | None, form: Form) -> Wish | None:
    """A plain link overrides the header."""
    if chosen := form.text("format"):
        if chosen not in FORMATS:
            raise HTTPException(406, f"There is no such format. Use one of {', '.join(FORMATS)}.")
        wish = Wish(chosen)
    if not wish or wish.format != "citation":
        return wish and Wish(wish.format)
    return Wish(wish.format, form.text("style") or wish.style, form.text("locale") or wish.locale)


def _answer(request: Request, name: str, wish: Wish | None, form: Form) -> Answer:
    with lookup.found(request, name) as (connection, asked):
        held = names.primary(connection, asked)
        if not wish:
            offered = ", ".join(each.media_type for each in FORMATS.values())
            raise HTTPException(406, f"Accept one of these types: text/html, {offered}.")
        if held.state == "withdrawn":
            if wish.format != PAGE:
                raise HTTPException(410, f"{held.doi} was withdrawn: {held.reason}")
            return Answer(pages.render(request, "names/tombstone.html", 410, held=held), held.id)
        if wish.format != PAGE:
            return Answer(_export(request, connection, held, wish, form))
        if form.flag("noredirect"):
            return Answer(record_page.render(request, connection, asked, held, form))
    return Answer(_onward(request, held, form), held.id)


def _onward(request: Request, held: Held, form: Form) -> Response:
    record = held.record
    if not record.url:
        return pages.render(request, "names/holding.html", held=held)
    address = resolution.destination(record, form.text("locatt"))
    shown = resolution.offered(record)
    types, indexes = form.fields.getlist("type"), form.fields.getlist("index")
    if types or indexes:
        all_values = resolution.handle_values(held, service(request).settings.base_url)
        wanted = {value.data for value in resolution.selected(all_values, types, indexes)}
        if not (shown := [value for value in shown if value.value in wanted]):
            raise NotFound(f"{held.doi} has no value of that type or index.")
        address = shown[0].value if [value.type for value in shown] == ["URL"] else None
    if address and url.is_web_address(address):
        return Redirect(_appended(address, form.text("urlappend")))
    return pages.render(request, "names/choice.html", held=held, values=shown)


def _export(
    request: Request, connection: Connection, held: Held, wish: Wish, form: Form
) -> Response:
    number = form.number("version", held.version)
    record, xml = names.version(connection, held, number)
    registration = lookup.registration(held, service(request).settings)._replace(version=number)
    chosen = FORMATS[wish.format]
    body = chosen.write(Order(record, registration, xml, wish.style, wish.locale))
    file_name = f"{'-'.join(words(held.doi))[:100]}.{chosen.extension}"
    headers = (
        lookup.OPEN_TO_ALL
        | pages.INERT
        | {"Content-Disposition": f'inline; filename="{file_name}"'}
    )
    return Response(body, headers=headers, media_type=f"{chosen.media_type}; charset=utf-8")


def _appended(address: str, more: str) -> str:
    """What is appended can never become part of the host."""
    past_the_host = re.search(r"://[^/?#]+[/?#]", address)
    return address + more if past_the_host or not more else f"{address}/{more.removeprefix('/')}"


def _location(address: str) -> str:
    """As deposited, but for what a header cannot carry."""
    if address.isascii() and address.isprintable() and " " not in address:
        return address
    with suppress(UnicodeError):
        address = _HOST.sub(lambda host: host[0].encode("idna").decode(), address, count=1)
    return quote(address, safe=string.punctuation)


routes: list[BaseRoute] = [Route("/10.{rest:verbatim}", resolve, methods=_METHODS)]
last_routes: list[BaseRoute] = [Route("/{name:labelled}", resolve, methods=_METHODS)]
