from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from agency.directory import names
from agency.web.service import service


def resolve(request: Request) -> Response:
    with service(request).replica.read() as connection:
        held = names.get(connection, request.scope["path"][1:])
    return RedirectResponse(held.record.url, 302)


routes: list[BaseRoute] = [Route("/10.{rest:path}", resolve)]
last_routes: list[BaseRoute] = [Route("/{name:path}", resolve)]
