"""The demo's dates: its span, its quarters and each exchange's trading days."""

from functools import lru_cache

import exchange_calendars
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


def trading_days(exchange: str, quarters: int) -> Days:
    """The exchange's sessions. Past the last year that it has published, weekdays except 1 January."""
    days = weekdays(quarters)
    sessions, known_until = _published_sessions(exchange, str(days[-1].astype("datetime64[Y]")))
    new_year = days == days.astype("datetime64[Y]")
    return days[np.where(days <= known_until, np.isin(days, sessions), ~new_year)]


@lru_cache(maxsize=128)
def _published_sessions(exchange: str, last_year: str) -> tuple[Days, np.datetime64]:
    end = pd.Timestamp(f"{last_year}-12-31")
    if exchange in _PUBLISHED_YEARLY:
        end = min(end, exchange_calendars.get_calendar(exchange, start="2015-01-01", end="2015-12-31").bound_max())
    calendar = exchange_calendars.get_calendar(exchange, start=str(ORIGIN), end=end)
    return calendar.sessions.to_numpy().astype("datetime64[D]"), np.datetime64(end.date())


_PUBLISHED_YEARLY = {"XSHG"}
