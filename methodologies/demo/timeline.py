"""The demo's dates: its span, its quarters and each exchange's trading days."""

from functools import lru_cache
from importlib import import_module

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Days = NDArray[np.datetime64]

# One quarter runs unseen, so that lists, shares and closes are already in force on the first day.
ORIGIN = np.datetime64("2014-10-01")
FIRST_DAY = np.datetime64("2015-01-01")
LAST_DAY = np.datetime64("2045-06-30")
NEVER = np.datetime64("2100-01-01")

QUARTER_STARTS: Days = np.arange("2014-10", "2046-02", 3, dtype="datetime64[M]").astype("datetime64[D]")
_LAST_MONTHS = (QUARTER_STARTS.astype("datetime64[M]") + 2).astype("datetime64[D]")
# The Monday after the third Friday of March, June, September and December.
REVIEWS: Days = np.busday_offset(_LAST_MONTHS, 2, roll="forward", weekmask="Fri") + 3

SHORTEST_NOTICE = 14
LONGEST_NOTICE = 28


def quarters_needed(until: np.datetime64) -> int:
    """How many quarters to simulate to know every event announced by `until`."""
    return int(np.searchsorted(QUARTER_STARTS, until + LONGEST_NOTICE, side="right"))


def weekdays(quarters: int) -> Days:
    """Monday to Friday through the first `quarters` quarters."""
    days = np.arange(ORIGIN, QUARTER_STARTS[quarters])
    return days[np.is_busday(days)]


def years_since_origin(days: Days) -> NDArray[np.float64]:
    return (days - ORIGIN).astype(np.float64) / 365.25


@lru_cache(maxsize=128)
def trading_days(exchange: str, quarters: int) -> Days:
    """The exchange's sessions. Past the last year that it has published holidays for, weekdays except 1 January."""
    days = weekdays(quarters)
    # Building a calendar works out two centuries of holidays, which takes 6 s for these exchanges. Its holiday rules
    # need no set-up, so they are asked directly. A test holds the result to the built calendar.
    module = import_module(f"exchange_calendars.exchange_calendar_{exchange.lower()}")
    rules = object.__new__(getattr(module, f"{exchange}ExchangeCalendar"))
    holidays = list(rules.adhoc_holidays)
    if (regular := rules.regular_holidays) is not None:
        holidays += list(regular.holidays(pd.Timestamp(ORIGIN), pd.Timestamp(QUARTER_STARTS[quarters])))
    closed = np.isin(days, pd.DatetimeIndex(holidays).to_numpy("datetime64[D]"))
    if (published_until := rules.bound_max()) is not None:
        closed |= (days > np.datetime64(published_until.date())) & (days == days.astype("datetime64[Y]"))
    return days[~closed]
