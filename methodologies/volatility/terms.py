"""Whether a snapshot is within publication hours, and which two expiries it uses."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from methodologies.phrases import counted, listing
from methodologies.schedule.calendars import business_days
from methodologies.volatility.definition import Convention, VolatilityDefinition


def why_closed(definition: VolatilityDefinition, time: datetime) -> str:
    """Empty within publication hours. `time` is in the index's zone."""
    day = time.date()
    if not business_days(definition.calendar).is_open(day):
        return f"{day} is not a business day on the {definition.calendar} calendar."
    opens, closes = definition.hours_on(day)
    if opens <= time <= closes:
        return ""
    return f"{time:%H:%M:%S} is outside the publication hours of {day}, {opens:%H:%M} to {closes:%H:%M}."


def choose_terms(
    definition: VolatilityDefinition, time: datetime, quoted: Sequence[datetime], convention: Convention
) -> tuple[list[datetime], str]:
    """The near and next settlements among the `quoted` ones, which rise; or none, and the reason."""
    if convention == "cboe":
        within = [each for each in quoted if time < each <= time + timedelta(definition.term.days)]
        terms = [each for each in quoted if each >= within[-1]][:2] if within else []
        needed = f"An expiry within {counted(definition.term.days, 'day')} and one after that are needed"
    else:
        least = definition.roll.least_business_days
        earliest = business_days(definition.calendar).after(time.date(), least)
        terms = [each for each in _monthly(quoted, definition.roll.monthly_day) if each.date() >= earliest][:2]
        needed = f"Two monthly expiries with at least {counted(least, 'business day')} left are needed"
    if len(terms) == 2:
        return terms, ""
    return [], f"{needed}; the snapshot quotes {listing((str(each.date()) for each in quoted), most=8)}."


def _monthly(quoted: Sequence[datetime], monthly_day: int) -> list[datetime]:
    months: dict[date, list[datetime]] = {}
    for each in quoted:
        months.setdefault(each.date().replace(day=1), []).append(each)
    return [min(month, key=lambda each: abs(each.day - monthly_day)) for month in months.values()]
