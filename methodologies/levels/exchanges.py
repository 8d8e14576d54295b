"""The days on which a security's own exchange is open."""

from collections.abc import Iterable

import numpy as np

from methodologies.levels.timeline import Flags, Ints, day_numbers, to_date
from methodologies.schedule.calendars import WEEKDAYS, estimated_days
from methodologies.schedule.closures import NO_CLOSURES, Closures, calendar_kept_by


def shared_calendar(exchanges: Iterable[str]) -> str:
    """The one calendar that these exchanges keep, or else `weekdays`."""
    names = {calendar_kept_by(name) or WEEKDAYS for name in exchanges}
    return names.pop() if len(names) == 1 else WEEKDAYS


def open_days(exchange: str, days: Ints, home: str, closures: Closures = NO_CLOSURES) -> tuple[Flags, bool]:
    """Which of the `home` calendar's days are sessions, and whether that is known of all. Where not, weekdays count."""
    if exchange == home:
        return np.ones(len(days), dtype=bool), True
    estimate = estimated_days(exchange, closures)
    # The last of the days is only the next open, and has no close.
    known = estimate.is_known(to_date(days[0]), to_date(days[:-1].max(initial=days[0])))
    return np.isin(days, day_numbers(estimate.calendar.days)), known
