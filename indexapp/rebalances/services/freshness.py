"""Whether data that arrived after a calculation would change its result."""

from dataclasses import dataclass
from typing import Literal

from django.db import transaction
from django.db.models import QuerySet

from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.jobs.waiting import wait_briefly
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import UNDER_REVIEW, Rebalance, Run
from methodologies import MethodologyError, Result
from methodologies.phrases import counted, listing

CHECK_JOB = "rebalances.check"


@dataclass(frozen=True)
class Freshness:
    state: Literal["current", "checking", "changed"]
    finding: str = ""


def freshness(rebalance: Rebalance) -> Freshness:
    if rebalance.status not in UNDER_REVIEW:
        return Freshness("current")
    if Inputs.now(rebalance).digest != rebalance.checked_inputs:
        return Freshness("checking")
    return Freshness("changed" if rebalance.check_finding else "current", rebalance.check_finding)


def watched_freshness(rebalance: Rebalance) -> Freshness:
    """The same, making sure that a check is on its way: an upgrade changes the inputs without any import."""
    found = freshness(rebalance)
    if found.state == "checking" and (rebalance.check_job is None or rebalance.check_job.is_finished):
        queue_checks(Rebalance.objects.filter(pk=rebalance.pk))
        rebalance.refresh_from_db(fields=["check_job"])
    return found


@transaction.atomic
def queue_checks(rebalances: QuerySet[Rebalance]) -> None:
    for rebalance in rebalances.filter(status__in=UNDER_REVIEW).order_by("pk"):
        job = enqueue(CHECK_JOB, f"Check the {rebalance} against new data", rebalance=rebalance.pk)
        Rebalance.objects.filter(pk=rebalance.pk).update(check_job=job)


def await_check(rebalance: Rebalance) -> None:
    """Give a check that is under way a few seconds to end, so that a decision need not be tried twice."""
    if watched_freshness(rebalance).state == "checking" and rebalance.check_job:
        wait_briefly(rebalance.check_job)


def require_fresh(rebalance: Rebalance, accept_new_data: bool, checked_inputs: str) -> str:
    """Returns the finding that the person accepted, if any. `checked_inputs`, if given, names the one they saw."""
    found = freshness(rebalance)
    if found.state == "checking":
        raise Refused("New data has arrived and is being checked against this result. Try again in a moment.")
    if found.state == "changed" and not accept_new_data:
        raise Refused(
            f"{found.finding} Have it recalculated, or confirm that this result stands (accept_new_data in the API)."
        )
    if found.state == "changed" and checked_inputs and checked_inputs != rebalance.checked_inputs:
        raise Refused(f"The data has changed again since you looked. {found.finding} Review it, then confirm again.")
    return found.finding


def check(job: JobContext) -> str:
    rebalance = Rebalance.objects.select_related("run").get(pk=job.arguments["rebalance"])
    if rebalance.run is None or freshness(rebalance).state != "checking":
        return rebalance.check_finding
    inputs = Inputs.now(rebalance)
    try:
        finding = _difference(rebalance.run, inputs.calculate().result)
    except (MethodologyError, Refused) as error:
        finding = f"With the latest data the calculation would fail. {error}"
    with transaction.atomic():
        same_run = Rebalance.objects.filter(pk=rebalance.pk, run=rebalance.run)
        stored = same_run.update(checked_inputs=inputs.digest, check_finding=finding)
        if stored and finding and finding != rebalance.check_finding:
            audit.record(None, "rebalance.new_data", rebalance, finding)
    return finding


def mark_uncheckable(job: Job, message: str) -> None:
    """A check that breaks counts as a change, so that a person decides instead of it being tried for ever."""
    for rebalance in Rebalance.objects.filter(check_job=job):
        finding = f"This result could not be checked against the latest data. {message}"
        unchanged = Rebalance.objects.filter(pk=rebalance.pk, run=rebalance.run_id)
        unchanged.update(checked_inputs=Inputs.now(rebalance).digest, check_finding=finding)
        audit.record(None, "rebalance.new_data", rebalance, finding)


def _difference(run: Run, result: Result) -> str:
    if result.hash == run.result_hash:
        return ""
    before, after = run.constituents(), result.constituents
    changes = [
        f"{listing(lines['name'], most=3)} would be {side}"
        for lines, side in (
            (after.drop(before.index, errors="ignore"), "in"),
            (before.drop(after.index, errors="ignore"), "out"),
        )
        if len(lines)
    ]
    moves = (after["weight"] - before["weight"]).abs().dropna()
    if (moves > 0).any():
        moved = counted(int((moves > 0).sum()), "weight")
        changes.append(f"{moved} would move, by up to {moves.max() * 100:.2g} percentage points")
    detail = "; ".join(changes) or "identifiers, prices or share counts would differ, with the same weights"
    return f"The latest data would change this result: {detail}."
