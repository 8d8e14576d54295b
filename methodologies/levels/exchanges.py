"""The days on which a security's own exchange is open."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from methodologies.errors import ScheduleError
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
    try:
        calendar = business_days(exchange)
        known = (
            calendar.first <= date(to_date(days[0]).year, 1, 1)
            and date(to_date(days[-1]).year, 12, 31) <= calendar.last
        )
    except ScheduleError:
        known = False
    return np.isin(days, day_numbers(business_days(exchange if known else WEEKDAYS).days)), known
