"""Trading days, and the value traded on them."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.panel import Days, Flags, Floats, Panel
from methodologies.schedule.calendars import estimated_days
from methodologies.schedule.dates import shift_month


def months_before(day: date, months: int) -> date:
    """The same day of an earlier month, or that month's last day if it is shorter."""
    year, month = shift_month(day.year, day.month, -months)
    return date(year, month, min(day.day, monthrange(year, month)[1]))


def month_end(day: date, months: int = 0) -> date:
    """The last calendar day of the month that is `months` after the day's."""
    year, month = shift_month(day.year, day.month, months)
    return date(year, month, monthrange(year, month)[1])


class Sessions(NamedTuple):
    """`open` is days x securities. For the exchanges in `guessed`, weekdays count where no holidays are known."""

    days: Days
    open: Flags
    guessed: list[str]


def sessions(panel: Panel, after: date, until: date) -> Sessions:
    """The days after one date, up to and including another, on which any of the panel's exchanges is open."""
    codes, exchanges = pd.factorize(panel.lines["exchange"], sort=True)
    days = np.arange(np.datetime64(after) + 1, np.datetime64(until) + 1)
    is_open, guessed = np.zeros((len(days), len(exchanges)), dtype=bool), []
    for code, exchange in enumerate(exchanges):
        estimate = estimated_days(exchange, panel.market.closures)
        own = estimate.calendar.between(after, until)
        if not estimate.is_known(after, until):
            guessed.append(exchange)
        is_open[days.searchsorted(own[own > np.datetime64(after)]), code] = True
    used = is_open.any(axis=1)
    return Sessions(days[used], is_open[used][:, codes], guessed)


def value_traded(panel: Panel, span: Sessions) -> Floats:
    """Days x securities, in each one's own currency: `value_traded`, or else close x volume.

    From the first close on, a session with no row is zero. NaN stands for a day before the first close or after the
    panel's day, a day on which the exchange is shut, and a row with neither figure.
    """
    prices = panel.market.prices
    cells = prices.cells(span.days, panel.columns)
    value = prices.take("value_traded", cells)
    if (blank := np.isnan(value) & (cells >= 0)).any():
        value = np.where(blank, prices.take("close", cells) * prices.take("volume", cells), value)
    value[cells < 0] = 0.0
    days = span.days[:, None]
    value[~(span.open & (days >= panel.first_close) & (days <= panel.today))] = np.nan
    return value
