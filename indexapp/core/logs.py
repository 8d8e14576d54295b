"""Log lines as JSON, each with the id of the request or job that wrote it."""

import logging
import re
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from pythonjsonlogger.core import RESERVED_ATTRS
from pythonjsonlogger.json import JsonFormatter

REQUEST_ID = "X-Request-ID"
_USABLE_ID = re.compile(r"[\w-]{8,64}", re.ASCII)
# A calendar's address is its password.
_CALENDAR_KEY = re.compile(r"(/calendar/\d+/)[\w-]+")

_labels: ContextVar[dict[str, object]] = ContextVar("labels")
logger = logging.getLogger("indexapp.requests")


@contextmanager
def labelled(**labels: object) -> Iterator[None]:
    """Add these fields to every line that is logged during the block."""
    token = _labels.set(_labels.get({}) | labels)
    try:
        yield
    finally:
        _labels.reset(token)


class JsonLines(JsonFormatter):
    def __init__(self) -> None:
        super().__init__(
            ["levelname", "name", "process", "message"],
            rename_fields={"levelname": "level", "name": "logger", "exc_info": "traceback"},
            # Django attaches the request, and Celery a task's arguments.
            reserved_attrs=[*RESERVED_ATTRS, "request", "data"],
            timestamp="time",
        )

    def process_log_record(self, log_data: dict[str, Any]) -> dict[str, Any]:
        return {**_labels.get({}), **log_data, "message": _CALENDAR_KEY.sub(r"\1KEY", log_data["message"])}


def configuration(level: str) -> dict[str, Any]:
    """For `LOGGING`. The level is that of our own loggers; libraries speak only from WARNING."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonLines}, "plain": {"format": "%(levelname)s %(message)s"}},
        "filters": {"crashes": {"()": lambda: lambda record: bool(record.exc_info)}},
        "handlers": {
            "stderr": {"class": "logging.StreamHandler", "formatter": "plain" if sys.stderr.isatty() else "json"}
        },
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "indexapp": {"level": level},
            "django": {"handlers": [], "level": "WARNING"},
            # Every answer has its line from `request_log`, so Django adds only its tracebacks.
            "django.request": {"level": "ERROR", "filters": ["crashes"]},
        },
    }


def request_log(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    """Middleware: one line for each request but /healthz, with no query string. It keeps a proxy's request id."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path == "/healthz":
            return respond(request)
        given, started = request.headers.get(REQUEST_ID, ""), time.perf_counter()
        request_id = given if _USABLE_ID.fullmatch(given) else uuid.uuid4().hex
        with labelled(request_id=request_id):
            response = respond(request)
            response[REQUEST_ID] = request_id
            level = logging.ERROR if response.status_code >= 500 else logging.INFO
            facts = {"status": response.status_code, "ms": round((time.perf_counter() - started) * 1000, 1)}
            logger.log(level, "%s %s", request.method, request.path, extra={**facts, "user": _username(request)})
        return response

    return middleware


def _username(request: HttpRequest) -> str | None:
    """Only if the request has looked the person up already: a log line must not need the database."""
    user = vars(request).get("user")
    return getattr(getattr(user, "_wrapped", user), "username", None) or None
