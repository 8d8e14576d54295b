import json
import logging
import time
import traceback
from contextlib import closing

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from psycopg.errors import DeadlockDetected, LockNotAvailable, QueryCanceled, SerializationFailure

from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.jobs.context import JobContext, OnProgress, storable
from indexapp.core.jobs.locks import Hold, holding_job
from indexapp.core.jobs.queueing import send
from indexapp.core.jobs.registry import HANDLERS
from indexapp.core.logs import labelled
from indexapp.core.models import Job
from methodologies import MethodologyError

MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)


def run_job(job_id: int, on_progress: OnProgress | None = None) -> bool:
    """Claim a queued job and run it in this process. Returns False, doing nothing, if it is running or finished.

    Raises OperationalError if the database session is lost meanwhile. The job is then left for recovery.
    """
    with holding_job(job_id) as hold:
        if not (hold and _claim(job_id)):
            return False
        job, started = Job.objects.select_related("requested_by").get(pk=job_id), time.perf_counter()
        with labelled(job_id=job.pk, kind=job.kind, attempt=job.attempts):
            logger.info("Started a job.")
            _run(job, hold, on_progress)
            seconds = round(time.perf_counter() - started, 3)
            logger.info("Ended a job.", extra={"status": job.status, "seconds": seconds})
    if job.status == Job.Status.QUEUED:
        send(job)
    return True


def _claim(job_id: int) -> bool:
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    return bool(queued.update(status=Job.Status.RUNNING, started_at=timezone.now(), attempts=F("attempts") + 1))


def _run(job: Job, hold: Hold, on_progress: OnProgress | None) -> None:
    try:
        with closing(JobContext(job, on_progress)) as context:
            outcome = HANDLERS[job.kind].run(context) or {}
        # An outcome that cannot be stored must fail the job here, not leave it running.
        job.outcome = json.loads(json.dumps(outcome, cls=DjangoJSONEncoder, allow_nan=False))
    except Exception as error:
        hold.confirm()
        _settle(job, error)
    else:
        hold.confirm()
        job.status, job.progress, job.finished_at = Job.Status.SUCCEEDED, 1.0, timezone.now()
        job.save()


def _settle(job: Job, error: Exception) -> None:
    if isinstance(error, MethodologyError | Refused | InvalidInput | NotAllowed):
        fail(job, str(error))
    elif isinstance(error.__cause__, DeadlockDetected):
        retry_or_fail(job, "it deadlocked with other work", "Start it again.")
    elif isinstance(error.__cause__, QueryCanceled | LockNotAvailable | SerializationFailure):
        retry_or_fail(job, "the database cancelled a statement", "Start it again.")
    else:
        logger.error("Job %s (%s) failed.", job.pk, job.kind, exc_info=error)
        job.log += storable("".join(traceback.format_exception(error)))
        fail(job, f"An unexpected error ({type(error).__name__}) stopped this job. Its log has the details.")


def retry_or_fail(job: Job, cause: str, advice: str) -> None:
    """For an attempt that ended through no fault of the job's own."""
    job.log += f"Attempt {job.attempts} ended when {cause}.\n"
    logger.warning("Attempt %s ended when %s.", job.attempts, cause, extra={"job_id": job.pk, "kind": job.kind})
    if job.attempts >= MAX_ATTEMPTS:
        fail(job, f"The job was given up after {job.attempts} attempts; the last ended when {cause}. {advice}")
    else:
        job.status, job.progress, job.message, job.sent_at = Job.Status.QUEUED, 0.0, "", None
        job.save()


@transaction.atomic
def fail(job: Job, message: str) -> None:
    job.status, job.error, job.finished_at = Job.Status.FAILED, storable(message), timezone.now()
    job.save()
    registered = HANDLERS.get(job.kind)
    if registered and registered.on_failure:
        try:
            with transaction.atomic():
                registered.on_failure(job, job.error)
        except Exception:
            logger.exception("The failure hook of job %s (%s) failed.", job.pk, job.kind)
            job.log += storable(traceback.format_exc())
            job.save(update_fields=["log"])
