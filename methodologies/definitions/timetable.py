"""A definition's events, each from the version in force on its effective date."""

from datetime import date
from functools import lru_cache

from methodologies.definitions.schema import Definition
from methodologies.errors import ScheduleError
from methodologies.phrases import listing
from methodologies.schedule.calendars import Calendar, business_days
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.schedule.events import Event, EventKind, ScheduleEntry
from methodologies.schedule.timetable import Timetable


def on_calendar(definition: Definition, closures: Closures) -> Definition:
    """Where a closure moves an event to before its version's date, the version starts with it.

    A methodology makes a change at a rebalance, so that rebalance keeps its rules on whichever day it takes place.
    """
    if not closures.days:
        return definition
    versions, calendar = list(definition.versions), business_days(definition.calendar, closures)
    for at, version in enumerate(versions):
        start = version.effective
        if start is None or start.year not in calendar.years or calendar.is_open(start):
            continue
        eve, usual = calendar.on_or_before(start), business_days(definition.calendar, NO_CLOSURES)
        years = [year for year in {start.year, calendar.after(start).year} if year in usual.years]
        days = (day for entry in version.schedule for year in years for day in entry.effective_dates(usual, year))
        if any(start <= day < calendar.after(start) for day in days) and (versions[at - 1].effective or date.min) < eve:
            versions[at] = version.model_copy(update={"effective": eve})
    moved = any(new is not old for new, old in zip(versions, definition.versions, strict=True))
    return definition.model_copy(update={"versions": tuple(versions)}) if moved else definition


def timetable_of(definition: Definition, closures: Closures = NO_CLOSURES) -> Timetable:
    definition = on_calendar(definition, closures)
    versions = tuple((version.effective or date.min, version.schedule) for version in definition.versions)
    return _timetable(definition.id, business_days(definition.calendar, closures), versions)


@lru_cache(maxsize=256)
def _timetable(
    name: str, calendar: Calendar, versions: tuple[tuple[date, tuple[ScheduleEntry, ...]], ...]
) -> Timetable:
    return Timetable(name, calendar, versions)


def events_in(definition: Definition, year: int, closures: Closures = NO_CLOSURES) -> list[Event]:
    return timetable_of(definition, closures).events_in(year)


def msa_bar_ends(definition: Definition, removal_date: date, closures: Closures = NO_CLOSURES) -> date:
    """The effective date of the first reconstitution at which a company removed on that day can return."""
    return timetable_of(definition, closures).bar_ends(removal_date)


def events_between(definition: Definition, first: date, last: date, closures: Closures = NO_CLOSURES) -> list[Event]:
    """By effective date, both ends included."""
    timetable, years = timetable_of(definition, closures), range(first.year, last.year + 1)
    return [event for year in years for event in timetable.events_in(year) if first <= event.effective_date <= last]


def event_on(definition: Definition, effective_date: date, closures: Closures = NO_CLOSURES) -> Event:
    """The scheduled event; if there is none, the error names the nearest dates."""
    events = events_in(definition, effective_date.year, closures)
    for event in events:
        if event.effective_date == effective_date:
            return event
    calendar = business_days(definition.calendar, closures)
    for year in (effective_date.year - 1, effective_date.year + 1):
        if year in calendar.years:
            events += events_in(definition, year, closures)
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


def special_event(
    definition: Definition, reference_date: date, effective_date: date, closures: Closures = NO_CLOSURES
) -> Event:
    """A full rebalance off the schedule, priced on its reference date."""
    _require_open(definition, closures, reference=reference_date, effective=effective_date)
    return Event(EventKind.SPECIAL, reference_date, reference_date, effective_date)


def removal_event(
    definition: Definition, effective_date: date, price_date: date, closures: Closures = NO_CLOSURES
) -> Event:
    """An off-cycle deletion of the companies in that day's `Decisions.removals`, valued on the price date.

    It also takes out the `required_removals` of the price date.
    """
    _require_open(definition, closures, price=price_date, effective=effective_date)
    return Event(EventKind.REMOVAL, price_date, price_date, effective_date)


def _require_open(definition: Definition, closures: Closures, **days: date) -> None:
    calendar = business_days(definition.calendar, closures)
    for name, day in days.items():
        if not calendar.is_open(day):
            nearest = f"{calendar.on_or_before(day)} and {calendar.after(day)}"
            raise ScheduleError(f"The {name} date {day} is not a business day of {definition.id}. Nearest: {nearest}.")
