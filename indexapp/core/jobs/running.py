import json
import logging
import traceback
from contextlib import closing

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.jobs.context import JobContext, OnProgress, storable
from indexapp.core.jobs.locks import holding_job
from indexapp.core.jobs.registry import HANDLERS
from indexapp.core.models import Job
from methodologies.errors import MethodologyError

logger = logging.getLogger(__name__)


def run_job(job_id: int, on_progress: OnProgress | None = None) -> None:
    """Claim a queued job and run it in this process. Does nothing if the job is running or finished."""
    with holding_job(job_id) as acquired:
        if acquired and _claim(job_id):
            _run(Job.objects.select_related("requested_by").get(pk=job_id), on_progress)


def _claim(job_id: int) -> bool:
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    return bool(queued.update(status=Job.Status.RUNNING, started_at=timezone.now(), attempts=F("attempts") + 1))


def _run(job: Job, on_progress: OnProgress | None) -> None:
    try:
        with closing(JobContext(job, on_progress)) as context:
            outcome = HANDLERS[job.kind].run(context) or {}
        # An outcome that cannot be stored must fail the job here, not leave it running.
        job.outcome = json.loads(json.dumps(outcome, cls=DjangoJSONEncoder, allow_nan=False))
    except (MethodologyError, Refused, InvalidInput, NotAllowed) as error:
        fail(job, str(error))
    except Exception as error:
        logger.exception("Job %s (%s) failed.", job.pk, job.kind)
        job.log += storable(traceback.format_exc())
        fail(job, f"An unexpected error ({type(error).__name__}) stopped this job. Its log has the details.")
    else:
        job.status, job.progress, job.finished_at = Job.Status.SUCCEEDED, 1.0, timezone.now()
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
