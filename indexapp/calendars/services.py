"""Changing an exchange's calendar: an analyst proposes, the quorum signs, and a job makes the import."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.calendars.models import ClosureChange
from indexapp.calendars.proposal import ClosureProposal, impact_of
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, JobContext
from indexapp.core.locks import lock_until_commit
from indexapp.core.names import exchange_name
from indexapp.distribution.announcements import announce
from indexapp.indices.installation import installation
from indexapp.marketdata import uploads
from indexapp.marketdata.dating import latest_believable
from indexapp.marketdata.models import CLOSURES
from indexapp.marketdata.services import run_import
from indexapp.rebalances.services.rescheduling import follow_calendar
from indexapp.signing.changes import Status, end
from methodologies.host import estimated_days, exchanges_of

_FRIDAY = 4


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
    change = ClosureChange(exchange=exchange, days=sorted(set(days)), reason=reason.strip(), by=user)
    change.is_closed, change.complete_until = is_closed, complete_until
    lock_until_commit(ClosureProposal(change).lock_name)
    if not change.reason or not change.days:
        raise InvalidInput("A change of calendar needs at least one day, and a reason.")
    if other := ClosureChange.objects.filter(exchange=exchange, status__in=[Status.WAITING, Status.APPROVED]).first():
        raise Refused(f"A change that {other.by} proposed for this exchange must be settled first: {other}.")
    _require_a_difference(change)
    change.save()
    audit.record(user, "closure.proposed", change, f"{change}: proposed. {change.reason}")
    return change


def _require_a_difference(change: ClosureChange) -> None:
    (calendar, known), name = estimated_days(change.exchange, installation().closures), exchange_name(change.exchange)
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
def adopt(job: JobContext) -> None:
    """Levels, checks and back-tests follow the import, as they do any other."""
    change = ClosureChange.objects.get(job_id=job.id)
    proposal = ClosureProposal(change)
    proposal.lock()
    if change.status == Status.APPROVED:
        lock_until_commit("import")
        impact = impact_of(change)
        reached, notices = impact.rebalances(), list(impact.notices())
        run_import(job, signed=True)
        follow_calendar(reached)
        for definition, text in notices:
            announce(definition.id, f"{definition.name}, change of calendar", text)
        end(None, proposal, Status.ADOPTED, change.ending)


def reopen(job: Job, message: str) -> None:
    uploads.discard(job.arguments["uploads"])
    for change in ClosureChange.objects.filter(job=job, status=Status.APPROVED):
        change.round += 1
        end(None, ClosureProposal(change), Status.WAITING, f"It was approved, but could not be applied. {message}")
