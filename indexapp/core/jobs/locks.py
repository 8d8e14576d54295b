"""PostgreSQL advisory locks as signs of life: they vanish with the session that holds them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection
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


@contextmanager
def holding_job(job_id: int) -> Iterator[bool]:
    """Yields whether the lock was free. The handler uses the same session, so it cannot commit once that is lost."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [JOBS, job_id])
        (acquired,) = cursor.fetchone()
    try:
        yield acquired
    finally:
        if acquired:
            # If the session is gone, so is the lock.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", [JOBS, job_id])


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
