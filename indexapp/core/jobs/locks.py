"""PostgreSQL advisory locks as signs of life: they vanish with the session that holds them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from django.db import OperationalError, connection
from django.db.backends.base.base import BaseDatabaseWrapper

from indexapp.core.models import Queue

# The first of a lock's two keys says what the second one counts.
JOBS, WORKERS = 7101, 7102

IS_HELD = """
SELECT EXISTS (
    SELECT FROM pg_locks
    WHERE locktype = 'advisory' AND granted AND classid = %s AND objid = %s AND objsubid = 2
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
)
"""


class Hold:
    """A job's lock, and the session that has it."""

    def __init__(self) -> None:
        self.session: psycopg.Connection[Any] = connection.connection

    def confirm(self) -> None:
        """Django reconnects unasked. By then another worker may have the job, so this one must write no more."""
        with suppress(psycopg.Error):
            self.session.execute("SELECT")
        if self.session.closed:
            raise OperationalError("The database session was lost during a job, which is left for recovery.")


@contextmanager
def holding_job(job_id: int) -> Iterator[Hold | None]:
    """None if another has the lock. The handler uses the same session, so its transaction ends when the lock does."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [JOBS, job_id])
        hold = Hold() if cursor.fetchone()[0] else None
    try:
        yield hold
    finally:
        if hold:
            # If the session is gone, so is the lock.
            with suppress(psycopg.Error):
                hold.session.execute("SELECT pg_advisory_unlock(%s, %s)", [JOBS, job_id])


def job_is_held(job_id: int) -> bool:
    return _is_held(JOBS, job_id)


def announce_worker(session: BaseDatabaseWrapper, queue: str) -> None:
    with session.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock_shared(%s, %s)", [WORKERS, Queue.values.index(queue)])


def worker_is_alive(queue: str) -> bool:
    return _is_held(WORKERS, Queue.values.index(queue))


def _is_held(kind: int, key: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(IS_HELD, [kind, key])
        return bool(cursor.fetchone()[0])
