"""Whether data or corrections of the rules that arrived after a calculation would change its result."""

from dataclasses import dataclass, replace
from typing import Literal

from django.db import transaction
from django.db.models import QuerySet

from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.jobs.waiting import wait_briefly
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.differences import worded_changes
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import UNDER_REVIEW, Rebalance, Run
from methodologies import MethodologyError, Result
from methodologies.host import Engine, gives_constituents, reach, verify

CHECK_JOB = "rebalances.check"


@dataclass(frozen=True)
class Freshness:
    state: Literal["current", "checking", "changed"]
    finding: str = ""
    news: str = "New data has arrived"


def freshness(rebalance: Rebalance) -> Freshness:
    if rebalance.status not in UNDER_REVIEW:
        return Freshness("current")
    if Inputs.now(rebalance).digest != rebalance.checked_inputs:
        if Run.objects.filter(pk=rebalance.run_id or 0).exclude(engine_digest=Engine.installed().digest).exists():
            return Freshness("checking", news="A new release or new data has arrived")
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
        raise Refused(f"{found.news} and is being checked against this result. Try again in a moment.")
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
    news = _news(rebalance.run, inputs)
    try:
        if detail := _difference(rebalance.run, inputs.calculate().result):
            finding = f"The {news} would change this result: {detail}.{_corrections(rebalance.run, inputs)}"
        else:
            finding = ""
    except (MethodologyError, Refused) as error:
        finding = f"With the {news} the calculation would fail. {error}"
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


def _news(run: Run, inputs: Inputs) -> str:
    if not reach.of_results(inputs.definition, run.engine_corrections):
        return "latest data"
    own = Inputs.of_run(run)
    same_data = replace(inputs, definition=own.definition).digest == own.digest
    return "corrected rules" if same_data else "latest data and the corrected rules"


def _corrections(run: Run, inputs: Inputs) -> str:
    """Those that its replay would name. One that changed only the catalogue is not among them."""
    if not reach.of_results(inputs.definition, run.engine_corrections):
        return ""
    market = market_of(run.import_ids)
    found = verify(Inputs.of_run(run).case(market), market, run.as_record())
    return "".join(f" {each}" for each in found.corrections)


def _difference(run: Run, result: Result) -> str:
    if result.hash == run.result_hash or gives_constituents(run.constituents(), run.result_hash, result):
        return ""
    changes = worded_changes(run.constituents(), result.constituents)
    return changes or "identifiers, prices or share counts would differ, with the same weights"
