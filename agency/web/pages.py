from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute

routes: list[BaseRoute] = []


def error(request: Request, status: int, message: str) -> Response:
    return PlainTextResponse(message, status)
