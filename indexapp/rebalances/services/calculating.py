"""The worker's side of a rebalance: running the engine and keeping what it said."""

import time
from typing import Any

from django.db import transaction

from indexapp.core import audit
from indexapp.core.blobs import sent_as_bytes
from indexapp.core.errors import Refused
from indexapp.core.frames import pack
from indexapp.core.jobs import Job, JobContext
from indexapp.core.jobs.waiting import finish_first
from indexapp.marketdata.changes import changes_between
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances import report
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Rebalance, Run, Status
from indexapp.rebalances.services.preparing import reopen_dependants, void_approvals
from indexapp.rebalances.signals import calculated
from indexapp.rebalances.summary import summary
from methodologies import CalculationError, MethodologyError
from methodologies.host import awaited_data, counted, with_rule_titles


def calculate(job: JobContext) -> Run | None:
    """None if the job has nothing left to do: it is run again after a crash, or a newer one has taken over."""
    waiting = Rebalance.objects.filter(job_id=job.id, status=Status.CALCULATING)
    rebalance = waiting.first()
    if rebalance is None:
        return None
    for other in Inputs.now(rebalance).upstream:
        if other.rebalance and other.rebalance.status == Status.CALCULATING and other.rebalance.job:
            job.progress(0.05, f"Waiting for the {other.rebalance.index_name}")
            finish_first(other.rebalance.job)
    try:
        run, judgements = _run(job, rebalance)
    except (MethodologyError, Refused) as error:
        if isinstance(error, CalculationError):
            waiting.update(judgements=error.judgements)
        raise Refused(_failure(rebalance, str(error))) from error
    with transaction.atomic():
        rebalance = waiting.select_for_update(no_key=True).first()
        if rebalance is None:
            return None
        with sent_as_bytes():
            run.save()
        rebalance.judgements = judgements
        _adopt(rebalance, run)
    return run


def _failure(rebalance: Rebalance, message: str) -> str:
    """Late data is said first: the rules meet it as something else, such as a market in which nothing trades."""
    inputs = Inputs.now(rebalance)
    message = with_rule_titles(message, inputs.definition, inputs.event)
    if not (late := awaited_data(inputs.definition, market_of(inputs.import_ids), inputs.event)):
        return message
    first = f"{' '.join(map(str, late))} Recalculate once they are imported.\nWith the data so far: "
    # A component's failure, which the message quotes, may have said the same.
    return first + message.replace(first, "")


def _run(job: JobContext, rebalance: Rebalance) -> tuple[Run, tuple[dict[str, Any], ...]]:
    started, inputs = time.perf_counter(), Inputs.now(rebalance)
    job.progress(0.1, "Reading the data and applying the rules")
    calculation = inputs.calculate()
    job.progress(0.7, "Writing the explanations")
    result, lines = calculation.result, report.line_table(calculation)
    run = Run(
        **inputs.record(),
        rebalance=rebalance,
        by=job.user,
        result_hash=result.hash,
        summary=summary(calculation, lines, list(rebalance.exceptions.filter(state="saved").order_by("pk"))),
        lines=pack(lines.reset_index()),
        verdicts=pack(report.verdict_table(result)),
        measures=pack(result.measures.reset_index(names="security_id")),
        carried=pack(result.carried.reset_index(names="company_id")),
    )
    run.seconds = time.perf_counter() - started
    return run, result.judgements


def _adopt(rebalance: Rebalance, run: Run) -> None:
    unchanged = rebalance.run is not None and rebalance.run.result_hash == run.result_hash
    outcome = "the same result as before" if unchanged else counted(run.summary["constituents"], "constituent")
    details = {"run": run.pk, "result_hash": run.result_hash}
    audit.record(run.by, "rebalance.calculated", rebalance, f"Calculated {run.result_hash[:12]}: {outcome}.", **details)
    if not unchanged:
        void_approvals(rebalance, "the result changed")
        reopen_dependants(rebalance, "has a new result")
        if run.by:
            rebalance.preparers.add(run.by)
        if rebalance.run is not None:
            changes = changes_between(rebalance.run.import_ids, run.import_ids)
            rebalance.preparers.add(*(person for change in changes for person, _ in change.people()))
    rebalance.status = rebalance.status_before_calculation if unchanged else Status.DRAFT
    rebalance.run, rebalance.checked_inputs, rebalance.check_finding = run, run.inputs, ""
    rebalance.save()
    calculated.send(Rebalance, rebalance=rebalance)


def mark_failed(job: Job, message: str) -> None:
    for rebalance in Rebalance.objects.filter(job=job, status=Status.CALCULATING).select_for_update(no_key=True):
        audit.record(job.requested_by, "rebalance.failed", rebalance, f"The calculation failed. {message}")
        void_approvals(rebalance, "the recalculation failed")
        reopen_dependants(rebalance, "has failed")
        rebalance.status, rebalance.ending, rebalance.run = Status.FAILED, message, None
        rebalance.save()
