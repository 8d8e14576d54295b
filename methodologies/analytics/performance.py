"""Return and risk of a series of levels, indexed by date. Results are fractions; blank levels are left out."""

import math
from collections.abc import Iterable
from itertools import pairwise

import pandas as pd

from methodologies.schedule.calendars import estimated_days
from methodologies.schedule.closures import NO_CLOSURES

TRADING_DAYS = 252
# A year or month counts as complete if its last level is this close to its end, to allow for weekends and holidays.
_HOLIDAY_DAYS = 4


def is_period_end(day: pd.Timestamp, period: str) -> bool:
    """Whether only weekends and holidays follow the day in its month (`M`) or year (`Y`).

    Levels name no calendar, so New York's holidays count, and December may end in one more.
    """
    end = day.to_period(period).end_time.normalize()
    if (end - day).days > _HOLIDAY_DAYS:
        return False
    weekdays_left = pd.bdate_range(day + pd.Timedelta(days=1), end)
    if len(weekdays_left) <= (day.month == 12):
        return True
    calendar = estimated_days("XNYS", NO_CLOSURES).calendar
    return all(calendar.first < each <= calendar.last and not calendar.is_open(each) for each in weekdays_left.date)


def calendar_year_returns(levels: "pd.Series[float]") -> pd.DataFrame:
    """By year: `return`, the dates `start` and `end` between which it runs, and `partial` for a part year."""
    levels = levels.dropna().sort_index()
    days = pd.DatetimeIndex(levels.index)
    ends = days[~days.year.duplicated(keep="last")]
    marks = days[:1].union(ends)
    rows = [
        (end.year, levels[end] / levels[start] - 1, start, end, not _is_whole_year(start, end))
        for start, end in pairwise(marks)
    ]
    return pd.DataFrame(rows, columns=["year", "return", "start", "end", "partial"]).set_index("year")


def _is_whole_year(start: pd.Timestamp, end: pd.Timestamp) -> bool:
    return start.year == end.year - 1 and is_period_end(start, "Y") and is_period_end(end, "Y")


def drawdown(levels: "pd.Series[float]") -> "pd.Series[float]":
    """Each day's fall from the highest level so far: zero or negative."""
    levels = levels.dropna().sort_index()
    return levels / levels.cummax() - 1


def risk_and_return(levels: "pd.Series[float]", years: Iterable[int] = (1, 3, 5, 10)) -> pd.DataFrame:
    """By `years` to the last day: annualised `return` and `risk`, and their `start`. Too long a span has no row.

    A span starts at the last level on or before the same day so many years earlier. Risk is the sample standard
    deviation of daily returns x the square root of 252.
    """
    levels, rows = levels.dropna().sort_index(), []
    for span in years if len(levels) else ():
        start = int(levels.index.searchsorted(levels.index[-1] - pd.DateOffset(years=span), side="right")) - 1
        if start >= 0:
            part = levels.iloc[start:]
            growth = (part.iloc[-1] / part.iloc[0]) ** (1 / span) - 1
            rows.append((span, growth, part.pct_change().std() * math.sqrt(TRADING_DAYS), part.index[0]))
    return pd.DataFrame(rows, columns=["years", "return", "risk", "start"]).set_index("years")
