"""Tracking error, realised and predicted, as an annualised fraction."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from methodologies.analytics.performance import TRADING_DAYS, is_period_end
from methodologies.data.market import Market
from methodologies.data.returns import return_matrix
from methodologies.errors import DataError

_FEWEST_DAYS = 20
_YEAR = pd.DateOffset(months=12)


def tracking_error(
    index: "pd.Series[float]", parent: "pd.Series[float]", frequency: Literal["daily", "monthly"] = "daily"
) -> float:
    """The sample standard deviation of return differences, x the square root of 252 or 12; NaN with fewer than two.

    Levels are indexed by date, and only dates that both have count. Part months at either end are left out.
    """
    levels = _paired(index, parent)
    if frequency == "monthly" and len(levels):
        days = pd.DatetimeIndex(levels.index)
        month_ends = ~days.to_period("M").duplicated(keep="last")
        month_ends[-1] = is_period_end(days[-1], "M") or _are_month_ends(days)
        levels = levels[month_ends]
    return float(_differences(levels).std() * math.sqrt({"daily": TRADING_DAYS, "monthly": 12}[frequency]))


def _are_month_ends(days: pd.DatetimeIndex) -> bool:
    """One level a month, each in its last week, is a series of month ends whatever the market's holidays."""
    return days.to_period("M").is_unique and bool((days.days_in_month - days.day < 7).all())


def rolling_tracking_error(index: "pd.Series[float]", parent: "pd.Series[float]") -> "pd.Series[float]":
    """Daily tracking error over the 12 months to each day, from the first day that has 12 months behind it."""
    levels = _paired(index, parent)
    days, differences = pd.DatetimeIndex(levels.index), _differences(levels).to_numpy()
    starts = days.searchsorted(days - _YEAR, side="right")
    ends = np.flatnonzero((starts > 0) & (np.arange(len(days)) > starts))
    # Running sums in extended precision, because a window's sum is the difference of two of them.
    running = np.append(0, np.nan_to_num(differences)).astype(np.longdouble)
    sums, squares = (each[ends + 1] - each[starts[ends]] for each in (running.cumsum(), (running**2).cumsum()))
    count = ends + 1 - starts[ends]
    variances = np.maximum(squares - sums**2 / count, 0) / (count - 1)
    return pd.Series(np.sqrt(variances * TRADING_DAYS).astype(np.float64), days[ends])


def _paired(index: "pd.Series[float]", parent: "pd.Series[float]") -> pd.DataFrame:
    return pd.DataFrame({"index": index, "parent": parent}).dropna().sort_index()


def _differences(levels: pd.DataFrame) -> "pd.Series[float]":
    returns = levels.pct_change()
    return returns["index"] - returns["parent"]


@dataclass(frozen=True)
class PredictedTrackingError:
    """`contributions` sum to `total`, by security id, largest first. `days` is the number of returns behind it.

    `short_history` names the securities whose returns do not reach back to the first of those days, and
    `weight_without_history` is the sum of their absolute active weights.
    """

    total: float
    contributions: "pd.Series[float]"
    days: int
    short_history: tuple[str, ...]
    weight_without_history: float


def predicted_tracking_error(
    market: Market, active_weights: "pd.Series[float]", day: date, currency: str
) -> PredictedTrackingError:
    """From constant active weights (index less parent) and the total returns of the 12 months to `day`.

    A day with no close is a return of zero. Before its first close a security has the others' average return, so that
    its weight is not mistaken for cash. Fewer than 20 days of returns is a DataError.
    """
    weights = active_weights.sort_index()
    if weights.isna().any():
        raise DataError(f"The active weight of {weights.index[weights.isna()][0]} is blank.")
    after = (pd.Timestamp(day) - _YEAR).date()
    dates, returns = return_matrix(market, weights.index, after, day, total=True, currency=currency)
    blank = np.isnan(returns)
    if not (used := ~blank.all(axis=1)).all():
        dates, returns, blank = dates[used], returns[used], blank[used]
    if len(returns) < _FEWEST_DAYS:
        raise DataError(
            f"A predicted tracking error needs {_FEWEST_DAYS} days of returns; the year to {day} has {len(returns)}."
        )
    had_close = market.prices.last_rows(weights.index, (dates[0] - 1).item())["close"].notna().to_numpy()
    # The row of each security's first known return. The matrix is large, so it is filled and centred in place.
    first = np.where(blank.all(axis=0), len(returns), np.where(had_close, 0, blank.argmin(axis=0)))
    np.copyto(returns, 0.0, where=blank)
    average, late = returns.sum(axis=1) / (~blank).sum(axis=1), np.flatnonzero(first)
    returns[:, late] = np.where(np.arange(len(returns))[:, None] < first[late], average[:, None], returns[:, late])
    centred = np.subtract(returns, returns.mean(axis=0), out=returns)
    active = centred @ weights.to_numpy()
    scale = TRADING_DAYS / (len(returns) - 1)
    total = math.sqrt(active @ active * scale)
    contributions = weights * (active @ centred) * (scale / total if total else 0.0)
    short = weights[first > 0]
    ranked = contributions.sort_values(ascending=False, kind="stable")
    return PredictedTrackingError(total, ranked, len(returns), tuple(short.index), math.fsum(short.abs()))
