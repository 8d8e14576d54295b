"""An index's scheduled events, across the versions of its methodology."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from methodologies.errors import DefinitionError, ScheduleError
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.events import Event, EventKind, ScheduleEntry


class Timetable:
    """`versions` pairs each schedule with the day from which it holds, in rising order."""

    def __init__(self, name: str, calendar: Calendar, versions: Sequence[tuple[date, Sequence[ScheduleEntry]]]) -> None:
        self.name, self.calendar, self._versions = name, calendar, versions
        self.years = calendar.years
        self._events: dict[int, list[Event]] = {}

    def events_in(self, year: int) -> list[Event]:
        if year not in self.years:
            span = f"{self.years[0]} to {self.years[-1]}"
            raise ScheduleError(f"The schedule of {self.name} is known for {span}, not for {year}.")
        if year not in self._events:
            self._events[year] = self._scheduled(year)
        return list(self._events[year])

    def _scheduled(self, year: int) -> list[Event]:
        ends = [*(start for start, _ in self._versions[1:]), date.max]
        events = [
            entry.event(self.calendar, day)
            for (start, entries), end in zip(self._versions, ends, strict=True)
            for entry in entries
            for day in entry.effective_dates(self.calendar, year)
            if start <= day < end
        ]
        events.sort(key=lambda event: event.effective_date)
        for first, second in pairwise(events):
            if first.effective_date == second.effective_date:
                raise DefinitionError(f"{self.name} schedules two events for {first.effective_date}; join them in one.")
        return events

    def latest(self, day: date, *, full: bool = False) -> Event:
        """The last event effective on or before the day; if `full`, the last that could add securities."""
        for year in range(day.year, min(day.year, self.years[0]) - 1, -1):
            for event in reversed(self.events_in(year)):
                if event.effective_date <= day and (event.kind.adds or not full):
                    return event
        raise ScheduleError(f"{self.name} schedules no {'reconstitution' if full else 'event'} by {day}.")

    def bar_ends(self, removal_date: date) -> date:
        """The first reconstitution at least twelve scheduled months after the first one that follows the removal."""
        first = None
        for day in self._reconstitutions_after(removal_date):
            first = first or day
            if (day.year, day.month) >= (first.year + 1, first.month):
                return day
        raise ScheduleError(f"{self.name} schedules no reconstitution that ends the bar of {removal_date}.")

    def _reconstitutions_after(self, day: date) -> Iterator[date]:
        for year in range(max(day.year, self.years[0]), self.years.stop):
            for event in self.events_in(year):
                if event.kind is EventKind.RECONSTITUTION and event.effective_date > day:
                    yield event.effective_date
