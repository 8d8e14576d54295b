from typing import Any

from celery import shared_task

from indexapp.core.jobs import JobContext, handler
from indexapp.core.models import Instance
from indexapp.desk import audit_checks, batches, drafts
from indexapp.rebalances.models import OPEN, Rebalance
from indexapp.rebalances.services.rescheduling import follow_calendar


@handler(batches.BATCH_JOB)
def batch_step(job: JobContext) -> dict[str, Any]:
    return batches.take_step(job)


@handler(audit_checks.VERIFY_JOB)
def verify_audit(job: JobContext) -> dict[str, Any]:
    return audit_checks.verify(job)


@shared_task(name="indexapp.prepare_drafts")  # type: ignore[untyped-decorator]
def prepare_drafts() -> None:
    if not Instance.get().is_loading:
        # An upgrade can change business days with no import.
        follow_calendar(Rebalance.objects.filter(status__in=OPEN))
        drafts.prepare_due_drafts()
