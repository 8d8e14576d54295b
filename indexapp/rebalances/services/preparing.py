"""Creating a rebalance and calculating it."""

import time
from datetime import date

from django.db import transaction

import methodologies
from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import pack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.indices.catalogue import definition_of
from indexapp.rebalances import report
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Rebalance, Run, Status
from indexapp.rebalances.permissions import locked
from methodologies import Definition, Event, event_on, special_event
from methodologies.phrases import counted, listing

CALCULATE_JOB = "rebalances.calculate"


def prepare(user: User, index_id: str, effective_date: date) -> Rebalance:
    """Start the event that the index's schedule has on that date."""
    require_role(user, Role.ANALYST, action="prepare a rebalance")
    definition = definition_of(index_id)
    return _create(user, definition, event_on(definition, effective_date), "")


def prepare_special(user: User, index_id: str, reference_date: date, effective_date: date, reason: str) -> Rebalance:
    require_role(user, Role.ANALYST, action="prepare a rebalance")
    if not reason.strip():
        raise InvalidInput("A special rebalance needs a reason.")
    definition = definition_of(index_id)
    return _create(user, definition, special_event(definition, reference_date, effective_date), reason.strip())


@transaction.atomic
def _create(user: User, definition: Definition, event: Event, reason: str) -> Rebalance:
    rebalance = Rebalance.objects.create(
        index_id=definition.id,
        index_name=definition.name,
        kind=event.kind.value,
        reference_date=event.reference_date,
        price_date=event.price_date,
        effective_date=event.effective_date,
        rules=list(event.rules),
        reason=reason,
        prepared_by=user,
    )
    rebalance.preparers.add(user)
    audit.record(user, "rebalance.created", rebalance, f"Started the {rebalance}. {reason}".strip())
    return _queue(user, rebalance)


@transaction.atomic
def recalculate(user: User, rebalance: Rebalance) -> Rebalance:
    """On today's data. If the result is the same the rebalance keeps its place; if not, it is a draft again."""
    rebalance = locked(user, "recalculate", rebalance)
    rebalance.status_before_calculation = Status.DRAFT if rebalance.status == Status.FAILED else rebalance.status
    audit.record(user, "rebalance.recalculation_requested", rebalance, "Asked for a recalculation.")
    return _queue(user, rebalance)


def _queue(user: User, rebalance: Rebalance) -> Rebalance:
    rebalance.job = enqueue(CALCULATE_JOB, f"Calculate the {rebalance}", user=user, rebalance=rebalance.pk)
    rebalance.status, rebalance.ending = Status.CALCULATING, ""
    rebalance.save()
    return rebalance


def calculate(job: JobContext) -> Run | None:
    """None if the job has done its work before, as when it is run again after a crash."""
    waiting = Rebalance.objects.filter(job_id=job.id, status=Status.CALCULATING)
    rebalance = waiting.first()
    if rebalance is None:
        return None
    started = time.perf_counter()
    job.progress(0.1, "Reading the data and applying the rules")
    inputs = Inputs.now(rebalance)
    calculation = inputs.calculate()
    job.progress(0.7, "Writing the explanations")
    lines = report.line_table(calculation)
    run = Run(
        rebalance=rebalance,
        by=job.user,
        engine_version=methodologies.__version__,
        definition=inputs.definition_json,
        import_ids=inputs.import_ids,
        earlier_run_ids=inputs.earlier_run_ids,
        inputs=inputs.digest,
        result_hash=calculation.result.hash,
        summary=report.summary(calculation, lines),
        lines=pack(lines.reset_index()),
        verdicts=pack(report.verdict_table(calculation.result)),
    )
    run.seconds = time.perf_counter() - started
    with transaction.atomic():
        rebalance = waiting.select_for_update(no_key=True).first()
        if rebalance is None:
            return None
        run.save()
        _adopt(rebalance, run)
    return run


def _adopt(rebalance: Rebalance, run: Run) -> None:
    unchanged = rebalance.run is not None and rebalance.run.result_hash == run.result_hash
    outcome = "the same result as before" if unchanged else counted(run.summary["constituents"], "constituent")
    details = {"run": run.pk, "result_hash": run.result_hash}
    audit.record(run.by, "rebalance.calculated", rebalance, f"Calculated {run.result_hash[:12]}: {outcome}.", **details)
    if not unchanged:
        _void_approvals(rebalance, "the result changed")
        if run.by:
            rebalance.preparers.add(run.by)
    rebalance.status = rebalance.status_before_calculation if unchanged else Status.DRAFT
    rebalance.run, rebalance.checked_inputs, rebalance.check_finding = run, run.inputs, ""
    rebalance.save()


def mark_failed(job: Job, message: str) -> None:
    for rebalance in Rebalance.objects.filter(job=job, status=Status.CALCULATING).select_for_update(no_key=True):
        audit.record(job.requested_by, "rebalance.failed", rebalance, f"The calculation failed. {message}")
        _void_approvals(rebalance, "the recalculation failed")
        rebalance.status, rebalance.ending, rebalance.run = Status.FAILED, message, None
        rebalance.save()


def _void_approvals(rebalance: Rebalance, cause: str) -> None:
    if names := [approval.approver.username for approval in rebalance.valid_approvals()]:
        summary = f"Voided the approval of {listing(names)}, because {cause}."
        audit.record(None, "rebalance.approval_voided", rebalance, summary)
        rebalance.round += 1
