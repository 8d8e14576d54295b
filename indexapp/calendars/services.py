"""Changing an exchange's calendar: an analyst proposes, the quorum signs, and a job makes the import."""

from collections.abc import Collection, Iterable
from datetime import date

import pandas as pd
from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.calendars.models import ClosureChange
from indexapp.calendars.proposal import ClosureProposal, impact_of
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.frames import pack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.names import exchange_name
from indexapp.core.turns import take_turn
from indexapp.indices.shelf import shelf
from indexapp.marketdata import uploads
from indexapp.marketdata.dating import latest_believable
from indexapp.marketdata.models import CLOSURES
from indexapp.marketdata.services import run_import
from indexapp.rebalances.services.rescheduling import follow_calendar
from indexapp.signing.services import require_second_person, sign
from methodologies.schedule.calendars import estimated_days, exchanges_of

ADOPT_JOB = "calendars.adopt"
Status = ClosureChange.Status
_FRIDAY = 4


def _in_turn(change: ClosureChange) -> ClosureProposal:
    take_turn(f"closures of {change.exchange}")
    change.refresh_from_db()
    return ClosureProposal(change)


@transaction.atomic
def propose(
    user: User,
    exchange: str,
    days: Iterable[date],
    reason: str,
    *,
    is_closed: bool = True,
    complete_until: date | None = None,
) -> ClosureChange:
    """With `is_closed` false it takes back a holiday or a closure."""
    require_role(user, Role.ANALYST, action="propose a closure")
    if exchanges_of(exchange) != (exchange,):
        raise InvalidInput(f"{exchange!r} is not an exchange with a calendar of its own.")
    take_turn(f"closures of {exchange}")
    change = ClosureChange(exchange=exchange, days=sorted(set(days)), reason=reason.strip(), by=user)
    change.is_closed, change.complete_until = is_closed, complete_until
    if not change.reason or not change.days:
        raise InvalidInput("A change of calendar needs at least one day, and a reason.")
    if other := ClosureChange.objects.filter(exchange=exchange, status__in=[Status.WAITING, Status.APPROVED]).first():
        raise Refused(f"A change that {other.by} proposed for this exchange must be settled first: {other}.")
    _require_a_difference(change)
    change.save()
    audit.record(user, "closure.proposed", change, f"{change}: proposed. {change.reason}")
    return change


def _require_a_difference(change: ClosureChange) -> None:
    (calendar, known), name = estimated_days(change.exchange, shelf().closures), exchange_name(change.exchange)
    assert known is not None
    farthest = latest_believable(CLOSURES, timezone.localdate())
    for day in filter(None, [*change.days, change.complete_until]):
        if not known.first < day <= farthest:
            raise InvalidInput(f"{day} is too far off. Give a day after {known.first}, and up to {farthest}.")
    if change.complete_until and change.complete_until <= known.last:
        raise InvalidInput(f"The holidays of {name} are known to {known.last} already.")
    for day in change.days:
        if day.weekday() > _FRIDAY:
            raise InvalidInput(f"{day} is a {day:%A}. Give only days from Monday to Friday.")
        # A year's whole list has 1 January too, which is shut already.
        if calendar.is_open(day) != change.is_closed and not change.complete_until:
            raise InvalidInput(f"{name} is {'shut' if change.is_closed else 'open'} on {day} already.")


@transaction.atomic
def approve(user: User, change: ClosureChange, comment: str = "", shown: Collection[str] = ()) -> None:
    proposal = _in_turn(change)
    complete = sign(user, proposal, shown=shown, comment=comment)
    audit.record(user, "closure.approved", change, f"{change}: approved. {comment}".strip(), digest=proposal.digest)
    if complete:
        kept = [upload.pk for upload in uploads.keep([(f"{CLOSURES}.parquet", pack(_rows(change)))])]
        # The import is the proposer's, so that they cannot decide on a correction that it causes.
        title = f"Change the calendar: {change}"
        change.job = enqueue(ADOPT_JOB, title, user=change.by, source=str(change), uploads=kept, warnings=[])
        change.status = Status.APPROVED
        change.ending = f"Approved by {', '.join(each.approver.username for each in proposal.signatures())}."
        change.save()


def _rows(change: ClosureChange) -> pd.DataFrame:
    """Each says how far the holidays are complete, because it may replace the row that said so."""
    earlier = (each.complete_until for each in shelf().closures.of([change.exchange]).days)
    until = max(filter(None, [change.complete_until, *earlier]), default="")
    status = "closed" if change.is_closed else "open"
    terms = {"exchange": change.exchange, "status": status, "reason": change.reason, "complete_until": str(until)}
    return pd.DataFrame({"date": list(map(str, change.days)), **terms})


@transaction.atomic
def adopt(job: JobContext) -> None:
    """Levels, checks and back-tests follow the import, as they do any other."""
    change = ClosureChange.objects.get(job_id=job.id)
    if _in_turn(change).change.status == Status.APPROVED:
        take_turn("import")
        reached = impact_of(change).rebalances()
        run_import(job, signed=True)
        follow_calendar(reached)
        _end(None, change, Status.ADOPTED, change.ending)


def reopen(job: Job, message: str) -> None:
    uploads.discard(job.arguments["uploads"])
    for change in ClosureChange.objects.filter(job=job, status=Status.APPROVED):
        change.round += 1
        _end(None, change, Status.WAITING, f"It was approved, but could not be applied. {message}")


@transaction.atomic
def reject(user: User, change: ClosureChange, reason: str) -> None:
    require_second_person(user, _in_turn(change), "reject")
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    _end(user, change, Status.REJECTED, f"Rejected by {user}: {reason.strip()}")


@transaction.atomic
def withdraw(user: User, change: ClosureChange) -> None:
    if user.pk != change.by_id:
        raise NotAllowed("Only whoever proposed this change of calendar can withdraw it.")
    if closed := _in_turn(change).why_closed():
        raise Refused(closed)
    _end(user, change, Status.WITHDRAWN, f"Withdrawn by {user}.")


def _end(user: User | None, change: ClosureChange, status: Status, ending: str) -> None:
    change.status, change.ending = status, ending
    change.save()
    audit.record(user, f"closure.{status}", change, f"{change}: {status}. {ending}")
