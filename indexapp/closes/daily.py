"""Asking for the daily close, and releasing a day that it holds back."""

from collections.abc import Collection
from dataclasses import asdict
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.gate import Report
from indexapp.closes.limits import limits_of
from indexapp.closes.models import Correction, FileCorrection, Hold, Release
from indexapp.closes.releases import ReleaseProposal
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, enqueue
from indexapp.core.models import Queue
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.indices.installation import installation
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.snapshots import current_imports, price_span
from indexapp.rebalances.inputs import standing_run_ids
from indexapp.rebalances.models import STANDING, Rebalance
from indexapp.signing.proposal import digest_of
from indexapp.signing.services import sign
from methodologies.host import Engine

CLOSE_JOB = "closes.daily"


def live_index_ids() -> list[str]:
    return sorted(set(Rebalance.objects.filter(status__in=STANDING).values_list("index_id", flat=True)))


def inputs_digest(index_id: str) -> str:
    """A digest of what can change a close. A finding that is marked asks for a close by itself."""
    rules = installation().withheld.get(index_id) or definition_of(index_id).model_dump_json()
    limits, prices = limits_of(index_id), price_span()
    due = limits.due_until(min(prices[1], timezone.localdate())) if prices else None
    decisions = [
        Release.objects.filter(index_id=index_id).count(),
        Correction.objects.filter(index_id=index_id).exclude(decided_at=None).count(),
        FileCorrection.objects.filter(index_id=index_id).exclude(decided_at=None).count(),
        asdict(limits),
        bool(due and timezone.now() < due),
    ]
    data = [current_imports(), standing_run_ids(index_id)]
    return digest_of(Engine.installed().record(), rules, timezone.localdate(), decisions, data)


def is_due() -> bool:
    checked = dict(LiveIndex.objects.values_list("index_id", "checked_inputs"))
    return any(checked.get(index_id) != inputs_digest(index_id) for index_id in live_index_ids())


@transaction.atomic
def queue_close(user: User | None = None) -> Job:
    """Joins a close that has not started yet. With no user, the system asks."""
    if user is not None:
        require_role(user, Role.ANALYST, Role.APPROVER, action="run the daily close")
        audit.record(user, "close.requested", None, "Asked for the daily close.")
    # Locked, so that the worker cannot start it before what this transaction has written is visible.
    waiting = Job.objects.filter(kind=CLOSE_JOB, status=Job.Status.QUEUED).select_for_update(skip_locked=True).first()
    return waiting or enqueue(CLOSE_JOB, "Daily close", user=user, queue=Queue.CLOSE)


def release(user: User, index_id: str, day: date, failed_check: str, reason: str) -> None:
    """One index's day, named by the sentences that hold it."""
    require_role(user, Role.APPROVER, action="release a level that failed a check")
    hold = Hold.objects.filter(index_id=index_id, date=day, status=Hold.Status.OPEN).first()
    if hold is None or Report.recorded(hold.report).reason != failed_check:
        raise Refused(
            f"The {index_name(index_id)} is not held back on {day} for that reason any more. Look at it again."
        )
    release_holds(user, [hold.pk], reason)


@transaction.atomic
def release_holds(user: User, hold_ids: Collection[int], reason: str, shown: Collection[str] = ()) -> bool:
    """Sign all of them or none. True if each now has its quorum."""
    require_role(user, Role.APPROVER, action="release a level that failed a check")
    if not reason.strip():
        raise InvalidInput("A release needs a reason.")
    holds = list(Hold.objects.filter(pk__in=hold_ids).select_for_update(no_key=True).order_by("index_id"))
    if not holds or len(holds) != len(set(hold_ids)):
        raise InvalidInput("Choose at least one held index.")
    for hold in holds:
        proposal = ReleaseProposal(hold)
        complete = sign(user, proposal, shown=shown, comment=reason.strip())
        summary = f"Approved the release of the {hold}. {proposal.report.reason} Reason: {reason.strip()}"
        audit.record(user, "close.release_approved", hold, summary, digest=hold.digest)
        if complete:
            _release(user, proposal, reason.strip())
    return all(hold.status == Hold.Status.RELEASED for hold in holds)


def _release(user: User, proposal: ReleaseProposal, reason: str) -> None:
    hold, report = proposal.hold, proposal.report
    hold.status = Hold.Status.RELEASED
    hold.save(update_fields=["status"])
    record = Release.objects.create(
        index_id=hold.index_id,
        date=hold.date,
        failed_check=report.reason,
        covers=[result.basis for result in report.failures],
        by=user,
        reason=reason,
    )
    audit.record(user, "close.released", record, f"Released the {hold}. {report.reason} Reason: {reason}")
    queue_close()
