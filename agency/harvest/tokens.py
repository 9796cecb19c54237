"""Resumption tokens. Each holds all that its next page needs, so nothing is kept for it here."""

import base64
from typing import Annotated, TypeVar

import msgspec
from msgspec import Meta, Struct

from agency.harvest.arguments import END_OF_TIME, SET_SPEC, OaiError

_Stamp = Annotated[int, Meta(ge=0, le=END_OF_TIME)]
_Count = Annotated[int, Meta(ge=0, le=2**53)]
_Spec = Annotated[str, Meta(pattern=rf"\A(?:{SET_SPEC})?\Z")]


class Token(Struct, array_like=True, frozen=True, forbid_unknown_fields=True):
    cursor: _Count  # how many entries the pages before have held
    size: _Count  # of the whole list, as far as known

    def __str__(self) -> str:
        return base64.urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")


class ItemsToken(Token, frozen=True, tag="items"):
    metadata_prefix: str
    spec: _Spec
    start: _Stamp
    end: _Stamp


class SetsToken(Token, frozen=True, tag="sets"):
    last_prefix: _Spec


T = TypeVar("T", bound=Token)


def read(text: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(
            base64.b64decode(text + "=" * (-len(text) % 4), "-_", True), type=kind
        )
    except (ValueError, msgspec.DecodeError, RecursionError):
        raise refusal() from None


def refusal() -> OaiError:
    return OaiError("badResumptionToken", "This list has no such token. Start it again.")
