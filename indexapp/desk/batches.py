"""One step for many rebalances. Each passes the same checks as it would alone, and a refusal stops only that one."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.jobs.waiting import finish_first
from indexapp.distribution.proformas import publish
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Status
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.services.freshness import watched_freshness
from methodologies import MethodologyError
from methodologies.phrases import counted

BATCH_JOB = "desk.batch"
ROLES = {"run": Role.ANALYST, "submit": Role.ANALYST, "approve": Role.APPROVER, "publish": Role.APPROVER}
_DONE = {"run": "recalculation_requested", "submit": "submitted", "approve": "approved", "publish": "published"}


@transaction.atomic
def request_step(user: User, step: str, batch: str, items: Sequence[dict[str, Any]]) -> Job:
    """An item has an `index` and a `date`, and any `rebalance` and `result_hash` that the person saw."""
    require_role(user, ROLES[step], action=f"{step} a batch")
    if not items:
        raise InvalidInput("Tick at least one index.")
    title = f"{step.capitalize()} {counted(len(items), 'rebalance')} of {batch}"
    job = enqueue(BATCH_JOB, title, user=user, step=step, batch=batch, items=items)
    audit.record(user, "batch.requested", job, f"{title}.")
    return job


def take_step(job: JobContext) -> dict[str, Any]:
    assert job.user is not None
    items, refusals = _supports_first(job.arguments["items"]), []
    for place, item in enumerate(items):
        job.progress(place / len(items), index_name(item["index"]))
        try:
            if not _done_by_an_earlier_attempt(job, item):
                _take(job.user, job.arguments["step"], item)
        except (InvalidInput, NotAllowed, Refused, MethodologyError) as error:
            refusals.append(f"{index_name(item['index'])}: {error}")
    return {"done": len(items) - len(refusals), "refusals": refusals}


def _done_by_an_earlier_attempt(job: JobContext, item: dict[str, Any]) -> bool:
    """Each item commits by itself, so a worker that dies leaves some done. They are not refusals."""
    row = Job.objects.get(pk=job.id)
    if row.attempts == 1 or not item["rebalance"]:
        return False
    since = audit.history(Rebalance(pk=item["rebalance"])).filter(actor=job.user, at__gte=row.created_at)
    return since.filter(action=f"rebalance.{_DONE[job.arguments['step']]}").exists()


def _supports_first(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows = Rebalance.objects.filter(pk__in=[item["rebalance"] for item in items if item["rebalance"]])
    rests_on = {
        pk: [each["rebalance"] for each in supports or ()] for pk, supports in rows.values_list("pk", "run__rests_on")
    }

    def depth(pk: int) -> int:
        return 1 + max(map(depth, rests_on.get(pk, ())), default=0)

    return sorted(items, key=lambda item: (item["date"], depth(item["rebalance"])))


def _take(user: User, step: str, item: dict[str, Any]) -> None:
    rebalance, day = (
        Rebalance.objects.filter(pk=item["rebalance"], index_id=item["index"]).first(),
        date.fromisoformat(item["date"]),
    )
    if rebalance is None:
        if step != "run":
            raise Refused("It has not been prepared.")
        # An earlier index of the batch may have started it, as a component.
        if not Rebalance.objects.of_event(item["index"], day).filter(status__in=[*OPEN, *STANDING]).exists():
            preparing.prepare(user, item["index"], day)
    elif step == "run":
        if rebalance.status != Status.CALCULATING:
            preparing.recalculate(user, rebalance)
    elif step == "submit":
        deciding.submit(user, rebalance, item["result_hash"])
    else:
        if watched_freshness(rebalance).state == "checking" and rebalance.check_job:
            finish_first(rebalance.check_job)
            rebalance.refresh_from_db()
        (deciding.approve if step == "approve" else publish)(user, rebalance, item["result_hash"])
