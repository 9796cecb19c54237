"""Our XML schemas, at stable addresses."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from agency.errors import NotFound
from agency.metadata.validation import schemas


def schema(request: Request) -> Response:
    if (document := schemas.published(request.path_params["name"])) is None:
        raise NotFound("There is no such schema. Try crossref5.3.1.xsd, kernel.xsd or log.xsd.")
    return Response(document, media_type="application/xml")


routes = [Route("/schemas/{name}", schema)]
