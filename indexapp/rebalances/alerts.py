"""Events of live indices that are near or past, and that nobody has published."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.utils import timezone

from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.models import LiveIndex
from indexapp.indices.schedule import business_days, events_between
from indexapp.rebalances.leavers import removals_under_way, required_companies
from indexapp.rebalances.models import OPEN, Rebalance
from indexapp.rebalances.published import last_published
from methodologies import EventKind

NEAR_DAYS = 7
_NOTICE_DAYS = 2


@dataclass(frozen=True)
class Alert:
    index_id: str
    index_name: str
    label: str
    effective_date: date
    rebalance: Rebalance | None

    @property
    def is_overdue(self) -> bool:
        return self.effective_date < timezone.localdate()


def alerts() -> list[Alert]:
    """Each open rebalance whose date is near, and each live index's next event if nobody has started it."""
    today = timezone.localdate()
    horizon = today + timedelta(NEAR_DAYS)
    opened, live = Rebalance.objects.filter(status__in=OPEN).order_by("pk"), last_published()
    # Attempts at one event share an alert. A removal is an event of its own, whatever else falls on its day.
    removals = [each for each in opened if each.kind == EventKind.REMOVAL]
    started = {(each.index_id, each.scheduled_date): each for each in opened if each.kind != EventKind.REMOVAL}
    found = [
        Alert(each.index_id, each.index_name, each.event_name, each.effective_date, each)
        for each in (*started.values(), *removals)
        if each.effective_date <= horizon
        and max(each.effective_date, each.scheduled_date) >= min(today, live.get(each.index_id, today))
    ]
    for index_id, last in live.items():
        definition = definition_of(index_id)
        for event in events_between(definition, last + timedelta(1), horizon)[:1]:
            if (index_id, event.effective_date) not in started:
                found.append(Alert(index_id, definition.name, event.kind.label, event.effective_date, None))
    return sorted(found, key=lambda alert: (alert.effective_date, alert.index_id))


def removals_due() -> list[tuple[LiveIndex, str, date]]:
    """Live indices that must drop a constituent and have no removal on its way, with a name and a date for each."""
    required = LiveIndex.objects.exclude(required_removals=[]).filter(index_id__in=index_ids())
    due = []
    for live in required.defer("parent", "composition"):
        under_way = removals_under_way([live.index_id])
        if live.last_day and (
            not under_way or any((live.index_id, company) not in under_way for company in required_companies(live))
        ):
            definition = definition_of(live.index_id)
            due.append((live, definition.name, business_days(definition.calendar).after(live.last_day, _NOTICE_DAYS)))
    return due
