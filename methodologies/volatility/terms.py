"""Whether a snapshot is within publication hours, and which two expiries it uses."""

from calendar import WEDNESDAY
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import count, islice
from typing import NamedTuple

from methodologies.phrases import counted, listing
from methodologies.schedule.calendars import Calendar, business_days
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.schedule.dates import shift_month
from methodologies.volatility.definition import Convention, VolatilityDefinition
from methodologies.volatility.rules import Roll


def why_closed(definition: VolatilityDefinition, time: datetime, closures: Closures = NO_CLOSURES) -> str:
    """Empty within publication hours. `time` is in the index's zone."""
    day = time.date()
    if not business_days(definition.calendar, closures).is_open(day):
        return f"{day} is not a business day on the {definition.calendar} calendar."
    opens, closes = definition.hours_on(day)
    if opens <= time <= closes:
        return ""
    return f"{time:%H:%M:%S} is outside the publication hours of {day}, {opens:%H:%M} to {closes:%H:%M}."


def choose_terms(
    definition: VolatilityDefinition,
    time: datetime,
    quoted: Sequence[datetime],
    convention: Convention,
    closures: Closures = NO_CLOSURES,
) -> tuple[list[datetime], str]:
    """The near and next settlements among the `quoted` ones, which rise; or none, and the reason."""
    if convention == "cboe":
        within = [each for each in quoted if time < each <= time + timedelta(definition.term.days)]
        terms = [each for each in quoted if each >= within[-1]][:2] if within else []
        needed = f"An expiry within {counted(definition.term.days, 'day')} and one after that are needed"
    else:
        contracts = _contracts(definition.roll, business_days(definition.calendar, closures), time.date())
        found = (next((each for each in quoted if each.date() in days), None) for days in contracts)
        terms = [each for each in found if each]
        least = counted(definition.roll.least_business_days, "business day")
        due = listing(str(days.expiry) for days in contracts)
        needed = f"Two monthly expiries with at least {least} left are needed, {due}"
    if len(terms) == 2:
        return terms, ""
    return [], f"{needed}; the snapshot quotes {listing((str(each.date()) for each in quoted), most=8)}."


class _Contract(NamedTuple):
    """Quotes may still carry the Wednesday, as they do when it is shut at short notice."""

    wednesday: date
    expiry: date


def _contracts(roll: Roll, calendar: Calendar, today: date) -> list[_Contract]:
    """The first two contract months with enough business days left, whatever is quoted."""
    earliest = calendar.after(today, roll.least_business_days)
    months = (_contract(roll, calendar, *shift_month(today.year, today.month, ahead)) for ahead in count())
    return list(islice((each for each in months if each.expiry >= earliest), 2))


def _contract(roll: Roll, calendar: Calendar, year: int, month: int) -> _Contract:
    soonest = date(year, month, 1) + timedelta(roll.monthly_day - 4)
    wednesday = soonest + timedelta((WEDNESDAY - soonest.weekday()) % 7)
    return _Contract(wednesday, calendar.after(wednesday - timedelta(1)))
