import logging
from typing import TYPE_CHECKING

from django.db import transaction
from django.utils import timezone

from indexapp.celery import app
from indexapp.core.jobs.registry import HANDLERS
from indexapp.core.models import Job, Queue

if TYPE_CHECKING:
    from indexapp.accounts.models import User

RUN_JOB_TASK = "indexapp.run_job"

logger = logging.getLogger(__name__)


def enqueue(
    kind: str, title: str, *, user: "User | None" = None, queue: Queue = Queue.DEFAULT, **arguments: object
) -> Job:
    """Queue a job, to start when the current transaction commits.

    Arguments are stored as JSON, so a date reaches the handler as ISO text.
    """
    if kind not in HANDLERS:
        raise LookupError(f"No handler is registered for jobs of kind {kind!r}.")
    job = Job.objects.create(kind=kind, title=title, arguments=arguments, queue=queue.value, requested_by=user)
    logger.info("Queued a job.", extra={"job_id": job.pk, "kind": kind})
    transaction.on_commit(lambda: send(job))
    return job


def send(job: Job) -> None:
    """Tell a worker. If the broker is down the job stays queued, and recovery sends it again."""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            app.send_task(RUN_JOB_TASK, args=[job.pk], queue=job.queue, connection=broker, retry=False)
    except Exception as error:  # Each kind of broker raises its own errors.
        logger.warning(
            "Job %s stays queued: the broker did not take its message (%s).", job.pk, error, extra={"job_id": job.pk}
        )
    else:
        Job.objects.filter(pk=job.pk, status=Job.Status.QUEUED).update(sent_at=timezone.now())
