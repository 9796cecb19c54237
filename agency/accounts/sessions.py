"""Console sessions. Only a token's hash is stored, so a copy of the database signs nobody in."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import Connection

from agency.accounts import logins
from agency.accounts.actor import Actor
from agency.clock import now
from agency.storage.tables import accounts
from agency.storage.tables.accounts import sessions

LIFETIME = timedelta(hours=12)


def new_token() -> str:
    return secrets.token_urlsafe(32)


def start(connection: Connection, actor: Actor) -> str:
    connection.execute(sessions.delete().where(sessions.c.expires_at < now()))
    token = new_token()
    row = {"token_hash": _hashed(token), "login_id": actor.login_id, "expires_at": now() + LIFETIME}
    connection.execute(sessions.insert(), row)
    return token


def find(connection: Connection, token: str) -> Actor | None:
    """The login is read on every call, so that revoking it ends its sessions at once."""
    query = logins.LOGINS.join(sessions, sessions.c.login_id == accounts.logins.c.id).where(
        sessions.c.token_hash == _hashed(token),
        sessions.c.expires_at > now(),
        accounts.logins.c.revoked_at.is_(None),
    )
    login = connection.execute(query).first()
    return logins.as_actor(login) if login else None


def end(connection: Connection, token: str) -> None:
    connection.execute(sessions.delete().filter_by(token_hash=_hashed(token)))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
