"""Keeping rebalances on their schedule's dates when business days change."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet

from indexapp.core import audit
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.installation import installation
from indexapp.rebalances.inputs import DATES
from indexapp.rebalances.models import OPEN, CommitteeException, Rebalance, Status
from indexapp.rebalances.services.preparing import reopen
from methodologies import Closures, Event, EventKind, ScheduleError, business_days, events_between
from methodologies.host import Calendar, listing

UNPUBLISHED = (*OPEN, Status.FAILED)
# Longer than any run of holidays, and shorter than the time between two events of one kind.
_FARTHEST_MOVE = timedelta(14)


def scheduled_event(rebalance: Rebalance, closures: Closures) -> Event | None:
    """The event that it is an attempt at, with the dates that these closures give. None if it is off the schedule."""
    if rebalance.is_removal or (rebalance.kind == EventKind.SPECIAL and rebalance.reason):
        return None
    definition, day = definition_of(rebalance.index_id), rebalance.scheduled_date
    try:
        near = events_between(definition, day - _FARTHEST_MOVE, day + _FARTHEST_MOVE, closures)
    except ScheduleError:
        return None
    alike = (event for event in near if event.kind == rebalance.kind)
    return min(alike, key=lambda event: abs(event.effective_date - day), default=None)


def moves_of(rebalance: Rebalance, closures: Closures) -> dict[str, date]:
    """The dates that would change, by field. One that the committee chose gives way only if it is shut."""
    if rebalance.is_removal:
        return {}
    event = scheduled_event(rebalance, closures) or rebalance.event
    calendar = business_days(definition_of(rebalance.index_id).calendar, closures)
    saved = rebalance.exceptions.filter(state=CommitteeException.State.SAVED, kind=CommitteeException.Kind.MOVE)
    chosen, latest, moves = set(saved.values_list("subject", flat=True)), date.max, {}
    for name in reversed(DATES):
        latest = min(latest, calendar.on_or_before(getattr(rebalance if name in chosen else event, name)))
        if latest != getattr(rebalance, name):
            moves[name] = latest
    return moves


def acting_close(rebalance: Rebalance, calendar: Calendar) -> date:
    """One that keeps a date which is shut acts after the close before, or a removal after the next."""
    day = rebalance.effective_date
    return calendar.after(day) if rebalance.is_removal and not calendar.is_open(day) else calendar.on_or_before(day)


def worded(before: Event, moves: dict[str, date]) -> str:
    named = (name for name in DATES if name in moves)
    return listing(
        f"the {name.replace('_', ' ')} moves from {getattr(before, name)} to {moves[name]}" for name in named
    )


@transaction.atomic
def follow_calendar(rebalances: QuerySet[Rebalance]) -> None:
    """An unpublished one moves and is calculated again. Any other keeps its dates, and still stands for its event."""
    closures = installation().closures
    for rebalance in rebalances.filter(index_id__in=index_ids()).select_for_update(no_key=True).order_by("pk"):
        own, event = Rebalance.objects.filter(pk=rebalance.pk), scheduled_event(rebalance, closures)
        if event and event.effective_date != rebalance.scheduled_date:
            own.update(scheduled_date=event.effective_date)
        if rebalance.status in UNPUBLISHED and (moves := moves_of(rebalance, closures)):
            own.update(**moves)
            if event is None and "effective_date" in moves:
                own.update(scheduled_date=moves["effective_date"])
            summary = f"It follows the index's calendar: {worded(rebalance.event, moves)}."
            audit.record(None, "rebalance.rescheduled", rebalance, summary)
            reopen(rebalance, "its dates have moved")
