"""Asking for the daily close, and releasing a day that it holds back."""

import hashlib
import json
from datetime import date

from django.db import transaction
from django.utils import timezone

import methodologies
from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.models import Release
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, enqueue
from indexapp.core.models import Queue
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import LiveIndex
from indexapp.indices.shelf import shelf
from indexapp.marketdata.snapshots import current_imports
from indexapp.rebalances.inputs import standing_run_ids
from indexapp.rebalances.models import STANDING, Rebalance

CLOSE_JOB = "closes.daily"


def live_index_ids() -> list[str]:
    return sorted(set(Rebalance.objects.filter(status__in=STANDING).values_list("index_id", flat=True)))


def inputs_digest(index_id: str) -> str:
    """A digest of everything that can change what a close does."""
    released = Release.objects.filter(index_id=index_id).count()
    rules = shelf().withheld.get(index_id) or definition_of(index_id).model_dump_json()
    parts = [methodologies.__version__, rules, str(timezone.localdate()), released]
    return hashlib.sha256(json.dumps([*parts, current_imports(), standing_run_ids(index_id)]).encode()).hexdigest()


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


@transaction.atomic
def release(user: User, index_id: str, day: date, failed_check: str, reason: str) -> None:
    require_role(user, Role.APPROVER, action="release a level that failed a check")
    if not reason.strip():
        raise InvalidInput("A release needs a reason.")
    held = LiveIndex.objects.filter(index_id=index_id, stopped_on=day, stop_reason=failed_check, can_release=True)
    if not held.exists():
        raise Refused(f"{index_id} is not held back on {day} for that reason any more. Look at it again.")
    record = Release.objects.create(index_id=index_id, date=day, failed_check=failed_check, by=user, reason=reason)
    audit.record(user, "close.released", record, f"Released {index_id} for {day}. {failed_check} Reason: {reason}")
    queue_close()
