"""Business days."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from functools import cache
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.tseries.holiday import AbstractHolidayCalendar

from methodologies.errors import ScheduleError
from methodologies.phrases import did_you_mean

WEEKDAYS = "weekdays"
_FIRST, _LAST = date(1990, 1, 1), date(2060, 12, 31)
_SETTINGS = Lock()


class Calendar:
    """The business days from `first` to `last`. Asking about a day outside them is an error."""

    def __init__(self, name: str, days: NDArray[np.datetime64], first: date, last: date) -> None:
        self.name, self.days, self.first, self.last = name, days, first, last
        self._dates: list[date] = days.tolist()

    def _position(self, day: date) -> int:
        if not self.first <= day <= self.last:
            raise ScheduleError(f"The {self.name} calendar runs from {self.first} to {self.last}; {day} is outside it.")
        return bisect_right(self._dates, day) - 1

    def _day(self, position: int) -> date:
        if not 0 <= position < len(self.days):
            raise ScheduleError(f"The {self.name} calendar runs only from {self.first} to {self.last}.")
        return self._dates[position]

    def on_or_before(self, day: date) -> date:
        return self._day(self._position(day))

    def is_open(self, day: date) -> bool:
        return self.on_or_before(day) == day

    def after(self, day: date, count: int = 1) -> date:
        return self._day(self._position(day) + count)

    def before(self, day: date, count: int = 1) -> date:
        return self._day(self._position(day - timedelta(1)) + 1 - count)

    def between(self, first: date, last: date) -> NDArray[np.datetime64]:
        """Both ends included."""
        return self.days[self._position(first - timedelta(1)) + 1 : self._position(last) + 1]


@cache
def business_days(name: str) -> Calendar:
    """An exchange's calendar by MIC, or `weekdays`: Monday to Friday except 1 January."""
    if name == WEEKDAYS:
        days = _every_day(_FIRST, _LAST)
        return Calendar(name, days[np.is_busday(days) & (days != days.astype("datetime64[Y]"))], _FIRST, _LAST)
    # Imported here because it is slow to load and listing the catalogue does not need it.
    import exchange_calendars

    names = exchange_calendars.get_calendar_names()
    if name not in names:
        raise ScheduleError(f"There is no calendar {name!r}.{did_you_mean(name, [*names, WEEKDAYS])}")
    # `day` has every year's holidays whatever the span, and a long span spends its time on opening hours.
    with _only_our_years():
        exchange = exchange_calendars.get_calendar(name, start="2024-01-02", end="2024-02-01")
        holidays = exchange.day.calendar
    first = _FIRST if exchange.bound_min() is None else max(_FIRST, exchange.bound_min().date())
    last = _LAST if exchange.bound_max() is None else min(_LAST, exchange.bound_max().date())
    days = _every_day(first, last)
    return Calendar(name, days[np.is_busday(days, busdaycal=holidays)], first, last)


@contextmanager
def _only_our_years() -> Iterator[None]:
    """pandas works holidays out for 1970 to 2200 unless these two settings say otherwise."""
    rules: Any = AbstractHolidayCalendar
    with _SETTINGS:
        usual = rules.start_date, rules.end_date
        rules.start_date, rules.end_date = pd.Timestamp(_FIRST.year - 1, 1, 1), pd.Timestamp(_LAST.year + 1, 12, 31)
        try:
            yield
        finally:
            rules.start_date, rules.end_date = usual


def _every_day(first: date, last: date) -> NDArray[np.datetime64]:
    return np.arange(str(first), str(last + timedelta(1)), dtype="datetime64[D]")
