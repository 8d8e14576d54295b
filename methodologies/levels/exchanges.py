"""The days on which a security's own exchange is open."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from methodologies.levels.timeline import Flags, Ints, day_numbers, to_date
from methodologies.schedule.calendars import WEEKDAYS, business_days


def shared_calendar(exchanges: Iterable[str]) -> str:
    """The one calendar that these exchanges keep, or else `weekdays`."""
    import exchange_calendars

    known = exchange_calendars.get_calendar_names()
    names = {str(exchange_calendars.resolve_alias(name)) if name in known else WEEKDAYS for name in exchanges}
    return names.pop() if len(names) == 1 else WEEKDAYS


def open_days(exchange: str, days: Ints, home: str) -> tuple[Flags, bool]:
    """Which of the `home` calendar's days are sessions, and whether that is known. If it is not, weekdays count."""
    if exchange == home:
        return np.ones(len(days), dtype=bool), True
    sessions = _sessions(exchange, to_date(days[0]).year, to_date(days[-1]).year)
    return np.isin(
        days, day_numbers(business_days(WEEKDAYS).days) if sessions is None else sessions
    ), sessions is not None


@cache
def _sessions(exchange: str, first_year: int, last_year: int) -> Ints | None:
    # Only the years needed: an exchange's whole calendar takes up to several seconds to build.
    import exchange_calendars

    if exchange not in exchange_calendars.get_calendar_names():
        return None
    try:
        calendar = exchange_calendars.get_calendar(exchange, start=f"{first_year}-01-01", end=f"{last_year}-12-31")
    except ValueError:  # The library has no holidays for these years.
        return None
    return day_numbers(calendar.sessions)
