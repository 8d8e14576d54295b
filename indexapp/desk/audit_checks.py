"""Verifying the audit log's hash chain from its page. The job is the record, so it outlasts a log that is cut short."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit, audit_chain
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from methodologies.host import counted

VERIFY_JOB = "desk.verify_audit"
_MOST_PROBLEMS = 20


def verifications() -> QuerySet[Job]:
    """Newest first."""
    return Job.objects.filter(kind=VERIFY_JOB).select_related("requested_by").order_by("-pk")


@transaction.atomic
def request_verification(user: User, kept_head: str = "") -> Job:
    """Joins the same request if it has not finished."""
    require_role(user, *COMMITTEE, Role.ADMIN, action="verify the audit log")
    audit_chain.require_head(kept_head)
    lock_until_commit("audit verification")
    under_way = verifications().filter(finished_at=None, arguments__kept_head=kept_head).first()
    return under_way or enqueue(VERIFY_JOB, "Verify the audit log", user=user, kept_head=kept_head)


def verify(job: JobContext) -> dict[str, Any]:
    """The chain must also still hold the head that was last found intact."""
    job.progress(0.1, "Checking every event against the chain")
    intact = verifications().filter(outcome__problem_count=0).first()
    found = audit_chain.verify(job.arguments["kept_head"], earlier_head=intact.outcome["head"] if intact else "")
    verdict = f"broken, with {counted(len(found.problems), 'problem')}" if found.problems else "intact"
    with transaction.atomic():
        summary = f"Verified {counted(found.events, 'event')}: the chain is {verdict}."
        audit.record(job.user, "audit.verified", Job(pk=job.id), summary, head=found.head)
    return {
        "events": found.events,
        "head": found.head,
        "problem_count": len(found.problems),
        "problems": found.problems[:_MOST_PROBLEMS],
        "first_broken": found.first_broken,
    }
