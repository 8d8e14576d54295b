from collections.abc import Callable
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections

from indexapp.core.models import Job

OnProgress = Callable[[Job], object]

# SKIP LOCKED: if the handler's own transaction has locked the row, waiting for it would never end.
PUBLISH = """
UPDATE core_job SET progress = %s, message = %s, log = %s
WHERE id = (SELECT id FROM core_job WHERE id = %s FOR NO KEY UPDATE SKIP LOCKED)
"""


class JobContext:
    """What a handler knows of its job. Reports go through a second connection, so others see them at once."""

    def __init__(self, job: Job, on_progress: OnProgress | None = None) -> None:
        self.id = job.pk
        self.arguments: dict[str, Any] = job.arguments
        self.user = job.requested_by
        self._job = job
        self._on_progress = on_progress
        self._connection = connections.create_connection(DEFAULT_DB_ALIAS)

    def progress(self, fraction: float, message: str) -> None:
        """Report the share of the work that is done, from 0 to 1, and the current step."""
        self._job.progress = min(1.0, max(0.0, float(fraction)))
        self._job.message = storable(message)
        self._publish()
        if self._on_progress:
            self._on_progress(self._job)

    def log(self, text: str) -> None:
        self._job.log += f"{storable(text)}\n"
        self._publish()

    def close(self) -> None:
        self._connection.close()

    def _publish(self) -> None:
        with self._connection.cursor() as cursor:
            cursor.execute(PUBLISH, [self._job.progress, self._job.message, self._job.log, self.id])


def storable(text: str) -> str:
    """Escape what PostgreSQL cannot store as text, since a message may quote a broken file."""
    return text.replace("\0", "\\x00").encode(errors="backslashreplace").decode()
