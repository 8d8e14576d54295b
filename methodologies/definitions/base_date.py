"""Where a history starts, and on which of its days it has the base value."""

from datetime import date, timedelta

from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import events_between, special_event
from methodologies.schedule.calendars import business_days
from methodologies.schedule.closures import Closures
from methodologies.schedule.events import Event, EventKind

_LONGEST_HOLIDAY = timedelta(14)


def base_day(definition: Definition, first: date, last: date, closures: Closures) -> date | None:
    """The business day that has the base value, if the period covers the base date."""
    return _covered(definition, definition.base_date, first, last, closures)


def opening_event(definition: Definition, first: date, last: date, closures: Closures) -> Event | None:
    """The rebalance on the day of the index's first value, if the period covers that day.

    It is a special one, with that day as all three of its dates, unless a reconstitution is scheduled then.
    """
    day = _covered(definition, definition.first_value_date or definition.base_date, first, last, closures)
    if day is None:
        return None
    scheduled = (
        each for each in events_between(definition, day, day, closures) if each.kind is EventKind.RECONSTITUTION
    )
    return next(scheduled, None) or special_event(definition, day, day, closures)


def _covered(definition: Definition, day: date, first: date, last: date, closures: Closures) -> date | None:
    if day < first or day - _LONGEST_HOLIDAY > last:
        return None
    day = business_days(definition.calendar, closures).on_or_before(day)
    return day if day <= last else None
