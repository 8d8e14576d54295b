"""What a change of closures would do to indices, events, rebalances and published days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from django.db.models import QuerySet

from indexapp.core.names import exchange_name
from indexapp.indices.catalogue import all_definitions
from indexapp.indices.models import DailyClose
from indexapp.indices.published import closes, last_published_day
from indexapp.rebalances.inputs import DATES
from indexapp.rebalances.models import STANDING, Rebalance
from indexapp.rebalances.services.rescheduling import UNPUBLISHED, acting_close, moves_of, worded
from indexapp.signing.proposal import Term
from methodologies import Closure, Closures, Definition, Event, business_days, volatility_definition, volatility_ids
from methodologies.host import WEEKDAYS, exchanges_of, listing, on_calendar, timetable_of

# A reference date can lie this far before its effective date.
_LONGEST_LEAD = timedelta(400)
_LONGEST_HOLIDAY = timedelta(14)


class Impact:
    """`changes` are one exchange's, and all shut it or all open it."""

    def __init__(self, before: Closures, changes: Sequence[Closure]) -> None:
        self.before, self.after = before, before.with_changes(changes)
        self.exchange, self.is_closed = changes[0].exchange, changes[0].is_closed
        self.days = sorted(each.day for each in changes)
        self.indices = [each for each in all_definitions() if self._changed_days(each.calendar)]

    def _changed_days(self, calendar: str) -> list[date]:
        if self.exchange not in exchanges_of(calendar):
            return []
        return [day for day in self.days if _is_open(calendar, self.before, day) != _is_open(calendar, self.after, day)]

    def rebalances(self) -> QuerySet[Rebalance]:
        """Those whose dates it can reach."""
        span = (self.days[0] - _LONGEST_HOLIDAY, self.days[-1] + _LONGEST_LEAD)
        return Rebalance.objects.filter(index_id__in=[each.id for each in self.indices], scheduled_date__range=span)

    def terms(self) -> Iterator[Term]:
        yield from self._business_days()
        yield from self._events()
        yield from self._versions()
        yield from self._rebalances()
        yield from self._published_days()
        yield from self._volatility()
        for definition, text in self.notices():
            yield Term("Clients are told", f"{definition.name}: {text}")
        yield Term(
            "Every index",
            "The data checks and the measures of liquidity take these sessions for the exchange's securities. "
            "Open rebalances are checked again, and back-tests of these days run again.",
        )

    def notices(self) -> Iterator[tuple[Definition, str]]:
        """For the clients of each live index, about the days that it has not reached. The others need a correction."""
        standing = Rebalance.objects.filter(status__in=STANDING)
        live = set(standing.values_list("index_id", flat=True))
        for each in (each for each in self.indices if each.id in live):
            last = last_published_day(each.id) or date.min
            if days := [day for day in self._changed_days(each.calendar) if day > last]:
                state, level = ("is shut", "no level") if self.is_closed else ("is open after all", "a level")
                when, after = listing(map(str, days)), business_days(each.calendar, self.after)
                moved = (
                    f" The {rebalance.get_kind_display()} that was published for {rebalance.effective_date} takes "
                    f"effect after the close of {acting_close(rebalance, after)}."
                    for rebalance in standing.filter(index_id=each.id, effective_date__in=days).order_by("pk")
                )
                text = f"{exchange_name(self.exchange)} {state} on {when}, so the index has {level} then."
                yield each, text + "".join(moved)

    def _business_days(self) -> Iterator[Term]:
        names: dict[str, list[str]] = defaultdict(list)
        for each in self.indices:
            names[listing(map(str, self._changed_days(each.calendar)))].append(each.name)
        for days, own in names.items():
            yield Term("Indices", f"{'No level' if self.is_closed else 'A level'} on {days} for {listing(own)}.")
        if not names:
            yield Term("Indices", "No equity index gains or loses a business day, so no scheduled event moves.")

    def _events(self) -> Iterator[Term]:
        names: dict[str, list[str]] = defaultdict(list)
        for definition in self.indices:
            for old, new in self._paired_events(definition):
                if new is None:
                    names[f"The {old.kind.label} of {old.effective_date} is no longer scheduled"].append(
                        definition.name
                    )
                elif moves := {name: getattr(new, name) for name in DATES if getattr(new, name) != getattr(old, name)}:
                    names[f"The {old.kind.label} of {old.effective_date}: {worded(old, moves)}"].append(definition.name)
        for change, own in names.items():
            yield Term("Event", f"{change}, for {listing(own)}.")
        if self.indices and not names:
            yield Term("Events", "No scheduled event moves.")

    def _paired_events(self, definition: Definition) -> Iterator[tuple[Event, Event | None]]:
        before, after = (timetable_of(definition, closures) for closures in (self.before, self.after))
        for year in (each for each in range(self.days[0].year, self.days[-1].year + 2) if each in before.years):
            for old in before.events_in(year):
                alike = (new for new in after.events_in(year) if new.kind is old.kind)
                near = (new for new in alike if abs(new.effective_date - old.effective_date) <= _LONGEST_HOLIDAY)
                yield old, next(near, None)

    def _versions(self) -> Iterator[Term]:
        names: dict[str, list[str]] = defaultdict(list)
        for each in self.indices:
            before, after = (on_calendar(each, closures).versions for closures in (self.before, self.after))
            for version, old, new in zip(each.versions, before, after, strict=True):
                if old.effective != new.effective:
                    moves = f"starts after the close of {new.effective}, with its event"
                    names[f"The version of {version.effective} {moves}"].append(each.name)
        for change, own in names.items():
            yield Term("Rules", f"{change}, for {listing(own)}.")

    def _rebalances(self) -> Iterator[Term]:
        for rebalance in self.rebalances().filter(status__in=[*UNPUBLISHED, *STANDING]).order_by("pk"):
            if rebalance.status in UNPUBLISHED and (moves := moves_of(rebalance, self.after)):
                text = f"{rebalance}: {worded(rebalance.event, moves)}. It is calculated again, and its approvals end."
                yield Term("Open rebalance", text, warning=True)
            elif self.is_closed and rebalance.effective_date in self.days:
                calendar = next(each.calendar for each in self.indices if each.id == rebalance.index_id)
                after, day = business_days(calendar, self.after), rebalance.effective_date
                if not after.is_open(day):
                    close = acting_close(rebalance, after)
                    label = "Published rebalance" if rebalance.status in STANDING else "Open rebalance"
                    yield Term(label, f"{rebalance} stands, and acts after the close of {close}.", warning=True)

    def _published_days(self) -> Iterator[Term]:
        found = False
        for each in self.indices:
            if days := self._published(each):
                found, fate = True, "retract" if self.is_closed else "add"
                text = f"The {each.name} gets a correction to {fate} its level of {listing(map(str, days))}."
                yield Term("Published day", f"{text} Nothing published changes until that is signed.", warning=True)
        if self.indices and not found:
            yield Term("Published days", "No index has published any of these days.")

    def _published(self, definition: Definition) -> list[date]:
        """The days that have a level and are shut, or are opened inside the published history and have none."""
        days = self._changed_days(definition.calendar)
        levels = dict(closes(definition.id).filter(date__in=days).values_list("date", "levels"))
        if self.is_closed:
            return [day for day in days if levels.get(day)]
        last, own = last_published_day(definition.id), DailyClose.objects.filter(index_id=definition.id)
        return [
            day for day in days if last and day < last and not levels.get(day) and own.filter(date__lt=day).exists()
        ]

    def _volatility(self) -> Iterator[Term]:
        for each in map(volatility_definition, volatility_ids()):
            if days := self._changed_days(each.calendar):
                state = "not calculated" if self.is_closed else "calculated"
                yield Term(
                    "Volatility",
                    f"The {each.name} is {state} on {listing(map(str, days))}, and its expiries and roll can move. "
                    "Published values that would change come as a correction.",
                )


def _is_open(name: str, closures: Closures, day: date) -> bool:
    calendar = business_days(name, closures)
    return (calendar if calendar.first <= day <= calendar.last else business_days(WEEKDAYS)).is_open(day)
