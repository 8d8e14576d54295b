"""Every index's dates: as scheduled, and as the committee's rebalances have them."""

from dataclasses import dataclass
from datetime import date, timedelta

from indexapp.accounts.models import User
from indexapp.indices.catalogue import visible_definitions
from indexapp.indices.schedule import business_days, events_between
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Status
from methodologies import Definition, Event, EventKind, ScheduleError

# The methodologies give no day for the pro-forma, only that it comes before the rebalance.
_PROFORMA_NOTICE_DAYS = 5
# No reference date lies further than this before its effective date.
_LONGEST_LEAD = timedelta(100)
_PRECEDENCE = [Status.FAILED, *OPEN, *STANDING]


@dataclass(frozen=True)
class Occasion:
    """One event of one index, with its furthest-advanced rebalance if it has any."""

    definition: Definition
    event: Event
    scheduled_date: date
    rebalance: Rebalance | None

    @property
    def family(self) -> str:
        return self.definition.family_title or self.definition.family

    @property
    def event_name(self) -> str:
        return self.rebalance.event_name if self.rebalance else self.event.kind.label

    @property
    def status(self) -> str:
        return self.rebalance.status if self.rebalance else "scheduled"

    @property
    def key(self) -> str:
        """Stays the same when a date is moved."""
        removal = f"-{self.rebalance.pk}" if self.rebalance and self.event.kind is EventKind.REMOVAL else ""
        return f"{self.definition.id}-{self.scheduled_date}{removal}"

    def dates(self) -> dict[str, date]:
        event, calendar = self.event, business_days(self.definition.calendar)
        notice = max(calendar.before(event.effective_date, _PROFORMA_NOTICE_DAYS), calendar.after(event.price_date))
        proforma = min(notice, event.effective_date)
        return {
            "Reference": event.reference_date,
            "Price": event.price_date,
            "Pro-forma": proforma,
            "Effective": event.effective_date,
        }


def occasions(user: User, first: date, last: date, definitions: list[Definition] | None = None) -> list[Occasion]:
    """Those that take effect from `first` to `last`. A client sees a rebalance only once it is published."""
    known = {each.id: each for each in (visible_definitions(user) if definitions is None else definitions)}
    found: dict[str, Occasion] = {}
    for definition in known.values():
        try:
            events = events_between(definition, first, last)
        except ScheduleError:
            # The exchange's holidays are not known that far; it has no dates to show.
            continue
        found |= {
            each.key: each for each in (Occasion(definition, event, event.effective_date, None) for event in events)
        }
    near = {"scheduled_date__range": (first - _LONGEST_LEAD, last + _LONGEST_LEAD)}
    attempts = Rebalance.objects.visible_to(user).filter(index_id__in=known, status__in=_PRECEDENCE, **near).with_run()
    for rebalance in sorted(attempts, key=lambda each: (_PRECEDENCE.index(Status(each.status)), each.pk)):
        occasion = Occasion(known[rebalance.index_id], rebalance.event, rebalance.scheduled_date, rebalance)
        found[occasion.key] = occasion
    within = [each for each in found.values() if first <= each.event.effective_date <= last]
    return sorted(within, key=lambda each: (each.event.effective_date, each.definition.name))


def milestones(user: User, first: date, last: date) -> list[tuple[date, str, Occasion]]:
    """Each reference, price, pro-forma and effective date from `first` to `last`."""
    return sorted(
        (
            (day, name, occasion)
            for occasion in occasions(user, first, last + _LONGEST_LEAD)
            for name, day in occasion.dates().items()
            if first <= day <= last
        ),
        key=lambda milestone: milestone[0],
    )
