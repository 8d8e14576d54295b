"""Business days."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from functools import cache, lru_cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.tseries.holiday import AbstractHolidayCalendar

from methodologies.errors import ScheduleError
from methodologies.phrases import did_you_mean
from methodologies.schedule.closures import NO_CLOSURES, SAME_HOLIDAYS, Closures, calendar_kept_by
from methodologies.schedule.regions import REGIONS

WEEKDAYS = "weekdays"
_FIRST, _LAST = date(1990, 1, 1), date(2060, 12, 31)
_SETTINGS = Lock()
_MOST_KEPT = 256
# Korea's Constitution Day, a holiday again from 2026, and the Friday before Chile's Independence Day.
_LACKING = {"XKRX": (date(2026, 7, 17), date(2027, 7, 19)), "XSGO": (date(2027, 9, 17),)}


class Calendar:
    """The business days from `first` to `last`. Asking about a day outside them is an error."""

    def __init__(self, name: str, days: NDArray[np.datetime64], first: date, last: date) -> None:
        self.name, self.days, self.first, self.last = name, days, first, last
        self._dates: list[date] = days.tolist()

    @property
    def years(self) -> range:
        """Those in which events can be scheduled. An event looks back, so the first year is not among them."""
        is_whole = self.last < _LAST and (self.last.month, self.last.day) == (12, 31)
        return range(self.first.year + 1, self.last.year + is_whole)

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

    def eve_of_next(self, day: date) -> date:
        """The last calendar day before the next business day."""
        return self.after(day) - timedelta(1)

    def before(self, day: date, count: int = 1) -> date:
        return self._day(self._position(day - timedelta(1)) + 1 - count)

    def between(self, first: date, last: date) -> NDArray[np.datetime64]:
        """Both ends included."""
        return self.days[self._position(first - timedelta(1)) + 1 : self._position(last) + 1]


def business_days(name: str, closures: Closures = NO_CLOSURES) -> Calendar:
    """An exchange's calendar by MIC, a region's, or `weekdays`: Monday to Friday except 1 January."""
    return _calendar(name, closures)


def exchanges_of(name: str) -> tuple[str, ...]:
    """The exchanges whose holidays decide a calendar."""
    if name in REGIONS:
        return REGIONS[name].exchanges
    kept = None if name == WEEKDAYS else calendar_kept_by(name)
    return (kept,) if kept else ()


class Estimate(NamedTuple):
    """`known` is the part of `calendar` that is no estimate, and is None for an exchange with no calendar."""

    calendar: Calendar
    known: Calendar | None

    def is_known(self, first: date, last: date) -> bool:
        return self.known is not None and self.known.first <= first and last <= self.known.last


@lru_cache(maxsize=_MOST_KEPT)
def estimated_days(exchange: str, closures: Closures) -> Estimate:
    """An exchange's sessions in every year. Where its holidays are not known, `weekdays` stand in, less closures."""
    if not exchanges_of(exchange):
        return Estimate(_installed(WEEKDAYS), None)
    return Estimate(Calendar(exchange, _sessions(exchange, closures), _FIRST, _LAST), _calendar(exchange, closures))


@lru_cache(maxsize=_MOST_KEPT)
def _calendar(name: str, closures: Closures) -> Calendar:
    if closures.days and (own := closures.of(exchanges_of(name))) != closures:
        return _calendar(name, own)
    if name in REGIONS:
        days = _installed(WEEKDAYS).days
        opened = [np.isin(days, _sessions(each, closures)) for each in REGIONS[name].exchanges]
        return Calendar(name, days[np.any(opened, axis=0)], _FIRST, _LAST)
    installed = _installed(name)
    if not closures.days:
        return installed
    last = min(_LAST, max([installed.last, *(each.complete_until for each in closures.days if each.complete_until)]))
    days = _sessions(name, closures)
    return Calendar(name, days[_within(days, installed.first, last)], installed.first, last)


def _sessions(exchange: str, closures: Closures) -> NDArray[np.datetime64]:
    installed, weekdays = _installed(exchange), _installed(WEEKDAYS).days
    own = closures.of(exchanges_of(exchange)).days
    shut, opened = (_as_days(each.day for each in own if each.is_closed == side) for side in (True, False))
    unknown = weekdays[~_within(weekdays, installed.first, installed.last)]
    return np.setdiff1d(np.concatenate([installed.days, unknown, opened]), shut)


@cache
def _installed(name: str) -> Calendar:
    """As `exchange_calendars` has it, with the holidays that it is known to lack."""
    if name == WEEKDAYS:
        days = _every_day(_FIRST, _LAST)
        return Calendar(name, days[np.is_busday(days) & (days != days.astype("datetime64[Y]"))], _FIRST, _LAST)
    if name in SAME_HOLIDAYS:
        kept = _installed(SAME_HOLIDAYS[name])
        return Calendar(name, kept.days, kept.first, kept.last)
    # Imported here because it is slow to load and listing the catalogue does not need it.
    import exchange_calendars

    names = exchange_calendars.get_calendar_names()
    if name not in names:
        raise ScheduleError(f"There is no calendar {name!r}.{did_you_mean(name, [*names, *REGIONS, WEEKDAYS])}")
    # `day` has every year's holidays whatever the span, and a long span spends its time on opening hours.
    with _only_our_years():
        exchange = exchange_calendars.get_calendar(name, start="2024-01-02", end="2024-02-01")
        holidays = exchange.day.calendar
    first = _FIRST if exchange.bound_min() is None else max(_FIRST, exchange.bound_min().date())
    last = _LAST if exchange.bound_max() is None else min(_LAST, exchange.bound_max().date())
    days = _every_day(first, last)
    is_open = np.is_busday(days, busdaycal=holidays) & ~np.isin(days, _as_days(_LACKING.get(exchange.name, ())))
    return Calendar(name, days[is_open], first, last)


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


def _as_days(days: Iterable[date]) -> NDArray[np.datetime64]:
    return np.array(list(days), dtype="datetime64[D]")


def _within(days: NDArray[np.datetime64], first: date, last: date) -> NDArray[np.bool_]:
    return (days >= np.datetime64(first)) & (days <= np.datetime64(last))
