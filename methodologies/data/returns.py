"""Daily returns of securities."""

from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.actions import require_no_conflict
from methodologies.data.cells import DAY
from methodologies.data.citations import cite_row
from methodologies.data.market import Market
from methodologies.data.prices import Prices
from methodologies.data.schemas import conflicting_actions
from methodologies.data.valuation import exchange_rates, london_rates
from methodologies.errors import DataError

Matrix = NDArray[np.float64]


def daily_returns(
    market: Market, ids: "pd.Index[str]", after: date, until: date, *, total: bool = False, currency: str | None = None
) -> pd.DataFrame:
    """Days x ids, as fractions, for the market's price dates after one day, up to and including another.

    A day with no close has no return (NaN); the next return runs from the last close, adjusted for splits, special
    dividends and rights. A spin-off's value is added to its parent's close, and that return is NaN if the child has
    not traded by then. Ordinary dividends count only if `total`. Returns are in each security's own currency, or in
    `currency` at the London fixing.
    """
    dates, returns = return_matrix(market, ids, after, until, total=total, currency=currency)
    return pd.DataFrame(returns, pd.DatetimeIndex(dates.astype(DAY), name="date"), ids, copy=False)


def return_matrix(
    market: Market, ids: "pd.Index[str]", after: date, until: date, *, total: bool = False, currency: str | None = None
) -> tuple[NDArray[np.datetime64], Matrix]:
    """The days and figures of `daily_returns`."""
    window = _Window(market, ids, after, until)
    previous, worth = window.previous, window.close
    adjustments = _actions(market, ())
    used, at, column = window.landed(adjustments)
    if adjustments.suspect[used].any():
        _require_usable(adjustments.rows.iloc[used])
    if len(used):
        # Of several actions between two closes, the last one's `after` has them all.
        last = len(used) - 1 - np.unique((at * len(ids) + column)[::-1], return_index=True)[1]
        previous = previous.copy()
        previous[at[last], column[last]] = adjustments.figure[used[last]]
    payouts = _actions(market, ("spin_off", "dividend") if total else ("spin_off",))
    paid, paid_at, payer = window.landed(payouts)
    if payouts.suspect[paid].any():
        require_no_conflict(payouts.rows.iloc[paid])
    amounts = payouts.figure[paid]
    for i in np.flatnonzero(payouts.kind[paid] == "spin_off"):
        amounts[i] = _spun_off_value(market, payouts.rows.iloc[paid[i]], window.dates[paid_at[i]].item())
    # A payout that waits for the next close is restated for any split on the way.
    late = np.flatnonzero(payouts.day[paid] < window.dates[paid_at])
    for i in np.flatnonzero((adjustments.kind[used] == "split") & np.isin(column, payer[late])):
        same_return = (paid_at[late] == at[i]) & (payer[late] == column[i])
        amounts[late[same_return & (payouts.day[paid[late]] < adjustments.day[used[i]])]] /= adjustments.ratio[used[i]]
    if len(paid):
        worth = worth.copy()
        np.add.at(worth, (paid_at, payer), amounts)
    growth = np.divide(worth, previous, out=worth if len(paid) else None)
    if currency is not None and growth.size:
        growth *= _currency_growth(market, window, currency, until)
    # Each security's returns lie together, so that their sum has the same digits whatever the other securities are.
    return window.dates, np.asfortranarray(np.subtract(growth, 1, out=growth))


class _Actions:
    """Corporate actions as arrays. `row` is that of the security's first close from the ex-date on, or -1 with none.

    `figure` is an adjustment's new previous close, or a payout's amount. A `suspect` row may be impossible.
    """

    def __init__(self, rows: pd.DataFrame, figure: str, prices: Prices) -> None:
        self.rows, self.kind = rows, rows["type"].to_numpy(object)
        self.figure, self.ratio = rows[figure].to_numpy(np.float64), rows["ratio"].to_numpy(np.float64)
        self.column = prices.ids.get_indexer(pd.Index(rows["security_id"]))
        self.day = rows["ex_date"].to_numpy("datetime64[D]")
        self.suspect = np.asarray(conflicting_actions(rows), dtype=bool) | (self.figure <= 0)
        self.row = prices.dates.searchsorted(self.day)
        self.row[(self.column < 0) | (self.row == len(prices.dates))] = -1
        for i in np.flatnonzero((self.row >= 0) & np.isnan(prices.close[self.row, self.column])):
            later = np.flatnonzero(~np.isnan(prices.close[self.row[i] :, self.column[i]]))
            self.row[i] = self.row[i] + later[0] if len(later) else -1


def _actions(market: Market, payouts: tuple[str, ...]) -> _Actions:
    """The payouts of these types or, with none named, the adjustments."""

    def build() -> _Actions:
        if not payouts:
            return _Actions(market.adjustments, "after", market.prices)
        rows = market.table("corporate_actions", required=False)
        return _Actions(rows[rows["type"].isin(payouts)], "amount", market.prices)

    return market.prepared(("actions", payouts), build)


def _require_usable(adjustments: pd.DataFrame) -> None:
    require_no_conflict(adjustments)
    if not (impossible := adjustments[adjustments["after"] <= 0]).empty:
        first = impossible.iloc[0]
        cause = f"the special dividend of {first['security_id']} on {first['ex_date'].date()}"
        raise DataError(f"{cite_row(first)}: {cause} is not below its previous close.")


class _Window:
    """Closes in a span of days, each with the security's close before it."""

    def __init__(self, market: Market, ids: "pd.Index[str]", after: date, until: date) -> None:
        prices, self.ids = market.prices, ids
        self._first = prices.last_day_to(after) + 1
        rows = np.arange(self._first, prices.last_day_to(until) + 1)
        columns = market.price_columns[market.register.positions(ids)]
        self.rows, self.dates = rows, prices.dates[rows]
        self._position = np.full(len(prices.ids) + 1, -1)
        self._position[columns] = np.arange(len(ids))
        self._prices, self._columns = prices, columns
        block = self._closes_from_the_day_before(after)
        self.close: Matrix = block[1:]
        self.previous: Matrix = block[:-1]
        if (np.isnan(block[1:-1].sum(axis=0)) & (columns >= 0)).any():
            self.previous = self.at_previous_close(block)

    def _closes_from_the_day_before(self, after: date) -> Matrix:
        """The first row has each security's last close before the span. It may be a view of the market's prices."""
        prices, columns, end = self._prices, self._columns, self._first + len(self.rows)
        neighbours = len(columns) and columns[0] >= 0 and (np.diff(columns) == 1).all()
        if neighbours and self._first and not np.isnan(prices.close[self._first - 1, columns]).any():
            return prices.close[self._first - 1 : end, columns[0] : columns[-1] + 1]
        block = np.empty((len(self.rows) + 1, len(columns)))
        block[0] = prices.take("close", prices.last_cells(columns, after))
        prices.close[self._first : end].take(columns, axis=1, out=block[1:], mode="clip")
        block[:, columns < 0] = np.nan
        return block

    def at_previous_close(self, figures: Matrix) -> Matrix:
        """From a row for the last close before the span and one for each day, those of each day's previous close."""
        standing = figures[:-1].copy()
        for (before, row), gaps in zip(pairwise(standing), np.isnan(self.close), strict=False):
            np.copyto(row, before, where=gaps)
        return standing

    def previous_rows(self, place: int) -> NDArray[np.intp]:
        """For one day of the span, the row of each security's previous close in the market's prices; -1 with none."""
        row = self._first + place
        return np.where((row > 0) & (self._columns >= 0), self._prices.latest[row - 1, self._columns], np.intp(-1))

    def landed(self, actions: _Actions) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """The actions that fall in one of these returns, with that return's row and column."""
        if not len(actions.row):
            return actions.row, actions.row, actions.row
        at, column = actions.row - self._first, self._position[actions.column]
        inside = np.flatnonzero((actions.row >= 0) & (at >= 0) & (at < len(self.rows)) & (column >= 0))
        inside = inside[~np.isnan(self.previous[at[inside], column[inside]])]
        return inside, at[inside], column[inside]


def _spun_off_value(market: Market, action: "pd.Series[str]", day: date) -> float:
    parent, child = action["security_id"], action["new_security_id"]
    if child == parent or market.register.positions([child])[0] < 0:
        raise DataError(f"{cite_row(action)}: the spin-off of {parent} has no new_security_id that is in securities.")
    prices, lines = market.prices, market.register.positions([child, parent])
    cell = prices.last_cells(market.price_columns[lines[:1]], day)
    if cell[0] < 0 or prices.dates_of(cell)[0] < action["ex_date"]:
        return np.nan
    own, target = market.described(day).take("currency", lines)
    rate = 1.0 if own == target else exchange_rates(market, pd.Series([own], [child]), target, day)["rate"].iloc[0]
    return float(prices.take("close", cell)[0] * action["ratio"] * rate)


def _currency_growth(market: Market, window: _Window, currency: str, day: date) -> Matrix:
    at, dates = market.register.positions(window.ids), market.prices.dates
    own = np.where(at >= 0, market.described(day).take("currency", at), currency)
    codes, names = pd.factorize(own)
    rates, target = np.ones((len(dates), len(names))), london_rates(market, currency, dates)
    for code, name in enumerate(names):
        if name != currency:
            rates[:, code] = target / london_rates(market, name, dates)
    by_line = np.empty((len(window.rows) + 1, len(codes)))
    by_line[0] = rates[window.previous_rows(0), codes]
    rates[window.rows].take(codes, axis=1, out=by_line[1:], mode="clip")
    growth = np.divide(by_line[1:], window.at_previous_close(by_line), out=by_line[1:])
    blank = np.isnan(growth)
    if blank.any() and len(lacking := np.argwhere(blank & ~np.isnan(window.close + window.previous))):
        row, column = lacking[0]
        needed = market.prices.dates[window.previous_rows(row)[column]]
        raise DataError(
            f"fx has no london rate from {own[column]} to {currency} on or before {needed}; "
            f"one is needed for the returns of {window.ids[column]}."
        )
    return growth
