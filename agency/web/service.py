"""What every route works with."""

from dataclasses import dataclass, field

from starlette.requests import HTTPConnection

from agency.accounts.throttle import Throttle
from agency.settings import Settings
from agency.storage.database import Database


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database
    replica: Database  # for reads that may lag; without a replica, the database itself
    throttle: Throttle = field(default_factory=Throttle)


def service(request: HTTPConnection) -> Service:
    found: Service = request.app.state.service
    return found


def address(request: HTTPConnection) -> str:
    return request.client.host if request.client else ""
