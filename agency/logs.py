"""The service's own log: a line of `key=value` pairs for each event, on standard error."""

import json
import logging
import re
from datetime import UTC, datetime

_BARE = re.compile(r"[\w./:@+-]+")
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message"}


class _Pairs(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        pairs = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "process": record.processName,
            "event": record.getMessage(),
        }
        pairs |= {key: str(value) for key, value in vars(record).items() if key not in _STANDARD}
        if record.exc_info:
            pairs["trace"] = self.formatException(record.exc_info)
        return " ".join(f"{key}={_quoted(value or '')}" for key, value in pairs.items())


def _quoted(value: str) -> str:
    return value if _BARE.fullmatch(value) else json.dumps(value)


def configure() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Pairs())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("agency", "jobs"):
        logging.getLogger(package).setLevel(logging.INFO)
    # Their warnings are about a job that is still running, and about what a client sent.
    for package in ("apscheduler", "python_multipart"):
        logging.getLogger(package).setLevel(logging.ERROR)
