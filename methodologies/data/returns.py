"""Daily returns of securities."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.actions import require_no_conflict
from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.data.records import cite_row
from methodologies.data.valuation import exchange_rates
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
    window = _Window(market, ids, after, until)
    previous, worth = window.previous.copy(), window.close.copy()
    adjustments = window.landed(market.adjustments)
    require_no_conflict(adjustments)
    if not (impossible := adjustments[adjustments["after"] <= 0]).empty:
        first = impossible.iloc[0]
        cause = f"the special dividend of {first['security_id']} on {first['ex_date'].date()}"
        raise DataError(f"{cite_row(first)}: {cause} is not below its previous close.")
    latest = adjustments.drop_duplicates(["at", "column"], keep="last")
    previous[latest["at"], latest["column"]] = latest["after"]
    actions = market.table("corporate_actions", required=False)
    payouts = window.landed(actions[actions["type"].isin(["spin_off", "dividend"] if total else ["spin_off"])])
    require_no_conflict(payouts)
    amounts = payouts["amount"].to_numpy(np.float64, copy=True)
    for i in np.flatnonzero(payouts["type"] == "spin_off"):
        amounts[i] = _spun_off_value(market, payouts.iloc[i], window.dates[payouts["at"].iloc[i]].item())
    # A payout that waits for the next close is restated for any split on the way.
    splits = payouts.reset_index().merge(adjustments[adjustments["type"] == "split"], on=["at", "column"])
    splits = splits[splits["ex_date_y"] > splits["ex_date_x"]]
    np.divide.at(amounts, splits["index"].to_numpy(), splits["ratio_y"].to_numpy())
    np.add.at(worth, (payouts["at"].to_numpy(), payouts["column"].to_numpy()), amounts)
    growth = worth / previous
    if currency is not None:
        growth *= _currency_growth(market, window, currency, until)
    return pd.DataFrame(growth - 1, pd.DatetimeIndex(window.dates.astype(DAY), name="date"), ids)


class _Window:
    """Closes in a span of days, each with the security's close before it."""

    def __init__(self, market: Market, ids: "pd.Index[str]", after: date, until: date) -> None:
        prices, self.ids = market.prices, ids
        rows = np.arange(prices.last_day_to(after) + 1, prices.last_day_to(until) + 1)
        columns = prices.ids.get_indexer(ids)
        self.rows, self.dates, self._all_dates = rows, prices.dates[rows], prices.dates
        self.close: Matrix = np.where(columns >= 0, prices.close[rows][:, columns], np.nan)
        self.previous_rows = np.where(rows[:, None] > 0, prices.latest[rows - 1][:, columns], -1)
        self.previous: Matrix = np.where(self.previous_rows >= 0, prices.close[self.previous_rows, columns], np.nan)

    def landed(self, actions: pd.DataFrame) -> pd.DataFrame:
        """The actions that fall in one of these returns, with its position as `at` and `column`."""
        count = len(self.dates)
        column = self.ids.get_indexer(pd.Index(actions["security_id"]))
        ex_dates = actions["ex_date"].to_numpy("datetime64[D]")
        traded = np.where(np.isnan(self.close), count, np.arange(count)[:, None])
        next_close = np.minimum.accumulate(np.vstack([traded, np.full(len(self.ids), count)])[::-1], axis=0)[::-1]
        at, held = np.full(len(actions), count), column >= 0
        at[held] = next_close[self.dates.searchsorted(ex_dates[held]), column[held]]
        inside = np.flatnonzero(at < count)
        before = self.previous_rows[at[inside], column[inside]]
        inside = inside[(before >= 0) & (self._all_dates[before] < ex_dates[inside])]
        rows: pd.DataFrame = actions.iloc[inside]
        return rows.assign(at=at[inside], column=column[inside]).reset_index(drop=True)


def _spun_off_value(market: Market, action: "pd.Series[str]", day: date) -> float:
    parent, child = action["security_id"], action["new_security_id"]
    if child == parent or child not in market.security_ids:
        raise DataError(f"{cite_row(action)}: the spin-off of {parent} has no new_security_id that is in securities.")
    last = market.prices.last_rows(pd.Index([child]), day).iloc[0]
    if not last["date"] >= action["ex_date"]:
        return np.nan
    currencies = market.securities(day)["currency"]
    rate = exchange_rates(market, currencies[[child]], currencies[parent], day)["rate"].iloc[0]
    return float(last["close"] * action["ratio"] * rate)


def _currency_growth(market: Market, window: _Window, currency: str, day: date) -> Matrix:
    own = market.securities(day)["currency"].reindex(window.ids).fillna(currency).to_numpy()
    growth = np.ones(window.close.shape)
    for name in sorted(set(own) - {currency}):
        rates, its = _per_usd(market, currency) / _per_usd(market, name), own == name
        growth[:, its] = rates[window.rows, None] / rates[window.previous_rows[:, its]]
    lacking = np.argwhere(np.isnan(growth) & ~np.isnan(window.close + window.previous))
    if len(lacking):
        row, column = lacking[0]
        needed = market.prices.dates[window.previous_rows[row, column]]
        raise DataError(
            f"fx has no london rate from {own[column]} to {currency} on or before {needed}; "
            f"one is needed for the returns of {window.ids[column]}."
        )
    return growth


def _per_usd(market: Market, currency: str) -> Matrix:
    """The rate in force on each price date."""
    if currency == "USD":
        return np.ones(len(market.prices.dates))
    rows = market.table("fx", required=False)
    rows = rows[(rows["currency"] == currency) & (rows["fixing"] == "london")].sort_values("date")
    at = rows["date"].to_numpy("datetime64[D]").searchsorted(market.prices.dates, side="right")
    return np.append(np.nan, rows["per_usd"].to_numpy(np.float64))[at]
