"""What the calendar says of each date: its status, and where it leads."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.desk.timetable import Occasion, milestones


@dataclass(frozen=True)
class Entry:
    """`what` is which of the occasion's dates it is."""

    day: date
    what: str
    occasion: Occasion
    status: str
    address: str


@dataclass(frozen=True)
class Cluster:
    """One family's entries of one kind on one day."""

    what: str
    family: str
    entries: list[Entry]

    @property
    def statuses(self) -> str:
        counts = Counter(each.status for each in self.entries)
        return ", ".join(f"{count} {status}" for status, count in counts.most_common())


def entries(user: User, first: date, last: date) -> list[Entry]:
    return [
        Entry(day, what, each, _status(user, each), _address(user, each))
        for day, what, each in milestones(user, first, last)
    ]


def clusters_by_day(found: list[Entry]) -> dict[date, list[Cluster]]:
    grouped: dict[tuple[date, str, str], list[Entry]] = {}
    for each in found:
        grouped.setdefault((each.day, each.what, each.occasion.family), []).append(each)
    days: dict[date, list[Cluster]] = {}
    for (day, what, family), together in sorted(grouped.items()):
        days.setdefault(day, []).append(Cluster(what, family, together))
    return days


def _status(user: User, occasion: Occasion) -> str:
    """A client is not told whether there is unpublished work."""
    passed = occasion.event.effective_date < timezone.localdate()
    return "not prepared" if user.is_committee and passed and not occasion.rebalance else occasion.status


def _address(user: User, occasion: Occasion) -> str:
    definition = occasion.definition
    if occasion.rebalance and user.is_committee:
        return occasion.rebalance.get_absolute_url()
    if user.is_analyst:
        month = f"{occasion.event.effective_date:%Y-%m}"
        return f"{reverse('batch')}?{urlencode({'family': definition.family, 'month': month, 'index': definition.id})}"
    return reverse("index", args=[definition.id])
