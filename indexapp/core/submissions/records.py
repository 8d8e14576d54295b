"""The record that a submission has changed something, and the lock that makes its repeats wait."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from django.db import connection
from django.utils import timezone

from indexapp.core.errors import Refused
from indexapp.core.models import Submission
from indexapp.core.submissions.sending import Sending

PATIENCE_SECONDS = 60
_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
# What any request may write without doing what it was sent for.
_HOUSEKEEPING = {"core_submission", "core_instance", "django_session"}
_TOKEN_USE = re.compile(r"\s*UPDATE accounts_token\s+SET uses_that_minute")


@contextmanager
def alone(sending: Sending) -> Iterator[None]:
    """Wait for the submission's other requests. The lock is the session's, as a view has its own transactions."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    with connection.cursor() as cursor:
        while not cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [sending.id]).fetchone()[0]:
            if time.monotonic() > deadline:
                raise Refused("This was sent before and is still being done. It was not started again.")
            time.sleep(0.05)
    session = connection.connection
    try:
        yield
    finally:
        # If the session is gone, so is the lock.
        with suppress(psycopg.Error):
            session.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [sending.id])


def find(sending: Sending) -> Submission | None:
    record = Submission.objects.filter(pk=sending.id).first()
    if record and record.expires_at <= timezone.now():
        record.delete()
        return None
    return record


@contextmanager
def recording(sending: Sending) -> Iterator[None]:
    """Add the record beside every write, so that it is committed exactly if some change is, even if we then die."""
    now = timezone.now()
    record = Submission(id=sending.id, content=sending.content_digest, at=now, expires_at=now + sending.life)

    def watch(execute: Callable[..., Any], sql: object, params: Any, many: bool, context: dict[str, Any]) -> Any:
        result = execute(sql, params, many, context)
        if _is_change(str(sql)) and context["cursor"].rowcount:
            Submission.objects.bulk_create([record], ignore_conflicts=True)
        return result

    with connection.execute_wrapper(watch):
        yield


def clear_old() -> None:
    now = timezone.now()
    Submission.objects.filter(expires_at__lte=now).delete()
    Submission.objects.filter(outcome_expires_at__lte=now).update(outcome=None, outcome_expires_at=None)


def _is_change(sql: str) -> bool:
    write = _WRITE.match(sql)
    return write is not None and write[1] not in _HOUSEKEEPING and not _TOKEN_USE.match(sql)
