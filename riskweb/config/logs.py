"""Log lines that name the request and the run that they belong to."""

import json
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

CONTEXT: ContextVar[Mapping[str, Any]] = ContextVar("log_context", default=MappingProxyType({}))
_SECRET_LINK = re.compile(r"(?<!\d)(/(?:sign-in|invitations|password)/)[\w/-]{8,}")


@contextmanager
def log_context(**ids: Any) -> Iterator[None]:
    """Adds the ids to every line that is logged within the block."""
    token = CONTEXT.set({**CONTEXT.get(), **ids})
    try:
        yield
    finally:
        CONTEXT.reset(token)


def _without_secrets(line: str) -> str:
    """The line with the tokens of one-time links cut out.

    >>> _without_secrets("Forbidden: /invitations/Zx-81_synthetic/ and /sign-in/")
    'Forbidden: /invitations/... and /sign-in/'
    """
    return _SECRET_LINK.sub(r"\1...", line)


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    fields = {**CONTEXT.get(), **getattr(record, "fields", {})}
    return {name: value for name, value in fields.items() if value not in (None, "")}


class JsonLines(logging.Formatter):
    """Formats a record as one JSON object, with the log context and without secret links."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "pid": record.process,
        } | _fields(record)
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return _without_secrets(json.dumps(line, default=str))


class PlainLines(logging.Formatter):
    """Formats a record as text, with the log context and without secret links."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = "".join(f" {name}={value!r}" for name, value in _fields(record).items())
        start = f"{self.formatTime(record)} {record.levelname} {record.name}"
        return _without_secrets(f"{start}: {record.message}{fields}")


def configuration(style: str, level: str) -> dict[str, Any]:
    """Django's `LOGGING` setting. `style` is "json" or plain; `level` is for Riskweb's lines."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"chosen": {"()": JsonLines if style == "json" else PlainLines}},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "chosen"}},
        "root": {"handlers": ["console"], "level": "WARNING"},
        "loggers": {
            "riskweb": {"level": level},
            "django": {"level": "WARNING"},
            "django.request": {"level": "ERROR"},
            "axes": {"level": "ERROR"},
            "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
            "gunicorn.access": {"level": "ERROR", "handlers": [], "propagate": True},
            "waitress.queue": {"level": "ERROR"},
        },
    }
