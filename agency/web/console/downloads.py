"""Files to be saved. They hold users' text, so a browser must never take one for a page."""

from urllib.parse import quote

from starlette.responses import Response

from agency.web.pages import INERT


def headers(file_name: str) -> dict[str, str]:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name, safe='')}"
    return INERT | {"Content-Disposition": disposition}


def attachment(content: bytes, file_name: str) -> Response:
    return Response(content, 200, headers(file_name), "application/octet-stream")
