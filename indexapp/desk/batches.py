"""One step for many rebalances. Each passes the same checks as it would alone, and a refusal stops only that one."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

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
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.services.freshness import watched_freshness
from indexapp.signing.services import require_as_shown
from methodologies import MethodologyError
from methodologies.host import counted

BATCH_JOB = "desk.batch"


class Step(NamedTuple):
    """`doing` starts the job's title, `done` is said of a rebalance afterwards, and `action` is its audit event's."""

    role: Role
    doing: str
    done: str
    action: str


STEPS = {
    "run": Step(Role.ANALYST, "Start calculating", "calculated", "recalculation_requested"),
    "submit": Step(Role.ANALYST, "Submit", "submitted", "submitted"),
    "approve": Step(Role.APPROVER, "Approve", "approved", "approved"),
    "publish": Step(Role.APPROVER, "Publish", "published", "published"),
}
ROLES = {name: step.role for name, step in STEPS.items()}


@transaction.atomic
def request_step(
    user: User, step: str, batch: str, items: Sequence[dict[str, Any]], *, shown: Sequence[str] = (), comment: str = ""
) -> Job:
    """An item has an `index` and a `date`, and any `rebalance` and `result_hash` that the person saw.

    `shown` is what the confirmation sent back, and `comment` goes with each approval.
    """
    require_role(user, ROLES[step], action=f"{step} a batch")
    if not items:
        raise InvalidInput("Tick at least one index.")
    if "\0" in "".join([*shown, comment]):
        raise InvalidInput("The text must not contain a null character.")
    title = f"{STEPS[step].doing} {counted(len(items), 'rebalance')} of {batch}"
    job = enqueue(BATCH_JOB, title, user=user, step=step, batch=batch, items=items, shown=shown, comment=comment)
    audit.record(user, "batch.requested", job, f"{title}.")
    return job


def take_step(job: JobContext) -> dict[str, Any]:
    """The outcome also has the rebalances that a calculation `started`, or how many are `short_of_quorum`."""
    assert job.user is not None
    step, items, refusals, taken = job.arguments["step"], _supports_first(job.arguments["items"]), [], []
    for place, item in enumerate(items):
        job.progress(place / len(items), index_name(item["index"]))
        try:
            if _done_by_an_earlier_attempt(job, item):
                taken.append(item["rebalance"])
            else:
                taken.append(_take(job.user, job.arguments, item).pk)
        except (InvalidInput, NotAllowed, Refused, MethodologyError) as error:
            refusals.append(f"{index_name(item['index'])}: {error}")
    outcome = {"done": len(taken), "refusals": refusals}
    if step == "run":
        outcome["started"] = taken
    elif step == "approve" and (short := Rebalance.objects.filter(pk__in=taken, status=Status.SUBMITTED).count()):
        outcome["short_of_quorum"] = short
    return outcome


def _done_by_an_earlier_attempt(job: JobContext, item: dict[str, Any]) -> bool:
    """Each item commits by itself, so a worker that dies leaves some done. They are not refusals."""
    row = Job.objects.get(pk=job.id)
    if row.attempts == 1 or not item["rebalance"]:
        return False
    since = audit.history(Rebalance(pk=item["rebalance"])).filter(actor=job.user, at__gte=row.created_at)
    return since.filter(action=f"rebalance.{STEPS[job.arguments['step']].action}").exists()


def _supports_first(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows = Rebalance.objects.filter(pk__in=[item["rebalance"] for item in items if item["rebalance"]])
    rests_on = {
        pk: [each["rebalance"] for each in supports or ()] for pk, supports in rows.values_list("pk", "run__rests_on")
    }

    def depth(pk: int) -> int:
        return 1 + max(map(depth, rests_on.get(pk, ())), default=0)

    return sorted(items, key=lambda item: (item["date"], depth(item["rebalance"])))


def _take(user: User, arguments: dict[str, Any], item: dict[str, Any]) -> Rebalance:
    step, rebalance = arguments["step"], Rebalance.objects.filter(pk=item["rebalance"], index_id=item["index"]).first()
    if step == "run":
        return _calculate(user, rebalance, item)
    if rebalance is None:
        raise Refused("It has not been prepared.")
    if step == "submit":
        return deciding.submit(user, rebalance, item["result_hash"])
    if watched_freshness(rebalance).state == "checking" and rebalance.check_job:
        finish_first(rebalance.check_job)
        rebalance.refresh_from_db()
    # A job that an earlier release queued has neither.
    shown, comment = arguments.get("shown", ()), arguments.get("comment", "")
    if step == "approve":
        return deciding.approve(user, rebalance, item["result_hash"], comment=comment, shown=shown)
    require_as_shown(RebalanceProposal(rebalance), shown)
    return publish(user, rebalance, item["result_hash"])


def _calculate(user: User, rebalance: Rebalance | None, item: dict[str, Any]) -> Rebalance:
    if rebalance is None:
        # It may have been started since the page was made: by someone else, or as a component of an earlier item.
        day = date.fromisoformat(item["date"])
        attempts = Rebalance.objects.of_event(item["index"], day).order_by("pk")
        if started := attempts.filter(status__in=[*OPEN, *STANDING]).last():
            return started
        if (rebalance := attempts.filter(status=Status.FAILED).last()) is None:
            return preparing.prepare(user, item["index"], day)
    return rebalance if rebalance.status == Status.CALCULATING else preparing.recalculate(user, rebalance)
