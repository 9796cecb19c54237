"""Errors that a person can act on. Only the edges turn them into a status or an exit code."""


class AgencyError(Exception):
    """The request cannot be met as it stands; the message says what to change."""


class NotFound(AgencyError):
    """There is no such thing, or the caller may not know that there is."""


class Unauthorized(AgencyError):
    """The credentials are missing or wrong."""


class Forbidden(AgencyError):
    """The caller is known, and may not do this."""


class TooLarge(AgencyError):
    """A stated limit on size is passed."""


class TooMany(AgencyError):
    """A stated limit on rate or backlog is passed; the same request will do later."""
