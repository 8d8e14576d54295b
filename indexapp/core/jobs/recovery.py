"""Finds, from the job rows alone, work whose message was lost or whose worker died."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from indexapp.core.jobs.locks import job_is_held
from indexapp.core.jobs.queueing import send
from indexapp.core.jobs.running import retry_or_fail
from indexapp.core.models import Job

RESEND_AFTER = timedelta(minutes=1)


def recover_jobs(resend_after: timedelta = RESEND_AFTER) -> None:
    """Safe at any time, from any number of processes, because a second message for a job does nothing."""
    for job_id in Job.objects.filter(status=Job.Status.RUNNING).values_list("pk", flat=True):
        _requeue_if_abandoned(job_id)
    overdue = Q(sent_at=None) | Q(sent_at__lte=timezone.now() - resend_after)
    for job in Job.objects.filter(overdue, status=Job.Status.QUEUED).order_by("pk"):
        send(job)


@transaction.atomic
def _requeue_if_abandoned(job_id: int) -> None:
    running = Job.objects.filter(pk=job_id, status=Job.Status.RUNNING)
    job = running.select_for_update(skip_locked=True, no_key=True).first()
    if job is None or job_is_held(job_id):
        return
    retry_or_fail(job, "its worker stopped", "The worker may have run out of memory, or lost the database.")
