"""A definition's events, each from the version in force on its effective date."""

from datetime import date
from itertools import pairwise

from methodologies.definitions.schema import Definition
from methodologies.errors import DefinitionError, ScheduleError
from methodologies.phrases import listing
from methodologies.schedule.calendars import business_days
from methodologies.schedule.events import Event, EventKind


def events_in(definition: Definition, year: int) -> list[Event]:
    calendar = business_days(definition.calendar)
    if not calendar.first.year < year < calendar.last.year:
        span = f"{calendar.first.year + 1} to {calendar.last.year - 1}"
        raise ScheduleError(f"The schedule of {definition.id} is known for {span}, not for {year}.")
    events = [
        entry.event(calendar, day)
        for version in definition.versions
        for entry in version.schedule
        for day in entry.effective_dates(calendar, year)
        if definition.version_on(day) is version
    ]
    events.sort(key=lambda event: event.effective_date)
    for first, second in pairwise(events):
        if first.effective_date == second.effective_date:
            raise DefinitionError(f"{definition.id} schedules two events for {first.effective_date}; join them in one.")
    return events


def events_between(definition: Definition, first: date, last: date) -> list[Event]:
    """By effective date, both ends included."""
    years = range(first.year, last.year + 1)
    return [event for year in years for event in events_in(definition, year) if first <= event.effective_date <= last]


def event_on(definition: Definition, effective_date: date) -> Event:
    """The scheduled event; if there is none, the error names the nearest dates."""
    events = events_in(definition, effective_date.year)
    for event in events:
        if event.effective_date == effective_date:
            return event
    calendar = business_days(definition.calendar)
    for year in (effective_date.year - 1, effective_date.year + 1):
        if calendar.first.year < year < calendar.last.year:
            events += events_in(definition, year)
    events.sort(key=lambda event: event.effective_date)
    nearest = _either_side(events, effective_date)
    message = f"{effective_date} is not a rebalance date of {definition.id}."
    if nearest:
        message += f" Nearest: {listing(f'{event.effective_date} ({event.kind.label})' for event in nearest)}."
    full = _either_side([event for event in events if event.kind is EventKind.RECONSTITUTION], effective_date)
    if not set(full) <= set(nearest):
        message += f" Nearest reconstitutions: {listing(str(event.effective_date) for event in full)}."
    raise ScheduleError(message)


def _either_side(events: list[Event], day: date) -> list[Event]:
    earlier = [event for event in events if event.effective_date < day]
    return earlier[-1:] + events[len(earlier) :][:1]


def special_event(definition: Definition, reference_date: date, effective_date: date) -> Event:
    """A full rebalance off the schedule, priced on its reference date."""
    calendar = business_days(definition.calendar)
    for name, day in (("reference", reference_date), ("effective", effective_date)):
        if not calendar.is_open(day):
            nearest = f"{calendar.on_or_before(day)} and {calendar.after(day)}"
            raise ScheduleError(f"The {name} date {day} is not a business day of {definition.id}. Nearest: {nearest}.")
    return Event(EventKind.SPECIAL, reference_date, reference_date, effective_date)
