"""Market data of a set of securities as days x securities arrays."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.actions import require_no_conflict
from methodologies.data.arrays import day_keys
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.data.schemas import conflicting_actions
from methodologies.data.valuation import london_rates
from methodologies.errors import DataError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Days = NDArray[np.datetime64]
Columns = dict[str, NDArray[Any]]


def _columns(rows: pd.DataFrame, ids: "pd.Index[str]", dated_by: str, *figures: str) -> Columns:
    """The rows of priced securities, by security and date. Rows of one security and date keep their order."""
    table = {
        "column": ids.get_indexer(pd.Index(rows["security_id"])).astype(np.int64),
        "day": rows[dated_by].to_numpy("datetime64[D]"),
        "announced": rows["announced"].to_numpy("datetime64[D]"),
    } | {name: rows[name].to_numpy(np.float64) for name in figures}
    order = np.lexsort((table["day"], table["column"]))
    order = order[table["column"][order] >= 0]
    return {name: values[order] for name, values in table.items()}


class _Ledger:
    """What every panel of one market shares."""

    def __init__(self, market: Market) -> None:
        prices, adjustments = market.prices, market.adjustments
        self.first_close: Days = prices.dates[(prices.latest < 0).sum(axis=0)]
        self.shares = _columns(market.table("shares", required=False), prices.ids, "date", "shares", "iwf")
        splits = adjustments["share_factor"].where(adjustments["type"] == "split", 1.0)
        rows = adjustments.assign(split=splits, twice=conflicting_actions(adjustments), number=range(len(adjustments)))
        self.adjustments = _columns(rows, prices.ids, "ex_date", "after", "share_factor", "split", "twice", "number")
        actions = market.table("corporate_actions", required=False)
        dividends = actions[actions["type"] == "dividend"].sort_values("amount")
        self.dividends = _columns(dividends, prices.ids, "ex_date", "amount")


@dataclass(frozen=True, eq=False)
class Panel:
    """Distinct securities as known on `day`. NaN is missing."""

    market: Market
    lines: Lines
    day: date

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        """Each security's column of the price matrices; -1 if it has no prices."""
        return self.market.price_columns[self.lines.at]

    @cached_property
    def _ledger(self) -> _Ledger:
        return self.market.prepared("ledger", lambda: _Ledger(self.market))

    @cached_property
    def today(self) -> Days:
        return np.array([self.day], dtype="datetime64[D]")

    @cached_property
    def first_close(self) -> Days:
        """NaT with no close by `day`."""
        first = self._ledger.first_close[self.columns]
        return np.where((self.columns >= 0) & (first <= self.today), first, np.datetime64("NaT"))

    def _own(self, table: Columns) -> Columns:
        """These securities' rows that are known and dated by `day`, with the security's position as `at`."""
        positions = np.full(len(self.market.prices.ids) + 1, -1)
        positions[self.columns] = np.arange(len(self.columns))
        at = positions[table["column"]]
        known = np.flatnonzero((at >= 0) & (table["day"] <= self.today) & ~(table["announced"] > self.today))
        return {name: values[known] for name, values in table.items()} | {"at": at[known]}

    @cached_property
    def _adjustments(self) -> Columns:
        return self._own(self._ledger.adjustments)

    def _between(self, since: Days, days: Days) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Pairs of a day and an adjustment that goes ex after the security's `since` and by that day."""
        actions = self._adjustments
        row, action = np.nonzero((since[:, actions["at"]] < actions["day"]) & (actions["day"] <= days[:, None]))
        if actions["twice"][action].any():
            require_no_conflict(self.market.adjustments.iloc[np.unique(actions["number"][action]).astype(np.intp)])
        return row, action

    def _compounded(self, figure: str, since: Days, days: Days) -> Floats:
        row, action = self._between(since, days)
        factor = np.ones(since.shape)
        np.multiply.at(factor, (row, self._adjustments["at"][action]), self._adjustments[figure][action])
        return factor

    def splits_since(self, since: Days) -> Floats:
        """How many shares one share has been split into after each security's date."""
        factor: Floats = self._compounded("split", since[None], self.today)[0]
        return factor

    def last_closes(self, days: Days) -> tuple[Floats, Days]:
        """The close that stands on each day, adjusted for actions since, and the date on which it was made."""
        prices = self.market.prices
        at = prices.dates.searchsorted(days, side="right")[:, None] - 1
        last = np.where((at >= 0) & (self.columns >= 0), prices.latest[at, self.columns], -1)
        close = np.where(last >= 0, prices.close[last, self.columns], np.nan)
        traded = np.where(last >= 0, prices.dates[last], np.datetime64("NaT"))
        row, action = self._between(traded, days)
        # Of several actions since one close, the last one's `after` has them all.
        latest = np.full(close.shape, -1)
        np.maximum.at(latest, (row, self._adjustments["at"][action]), action)
        close[latest >= 0] = self._adjustments["after"][latest[latest >= 0]]
        if (close <= 0).any():
            name = self.lines.index[np.argwhere(close <= 0)[0, 1]]
            raise DataError(f"corporate_actions: a special dividend of {name} is not below its previous close.")
        return close, traded

    def share_counts(self, days: Days) -> tuple[Floats, Floats]:
        """Shares, carried through later splits and in-the-money rights, and IWF."""
        rows = self._own(self._ledger.shares)
        if not len(rows["day"]):
            return np.full((len(days), len(self.columns)), np.nan), np.full((len(days), len(self.columns)), np.nan)
        keys = day_keys(rows["column"], rows["day"])
        at = keys.searchsorted(day_keys(self.columns[:, None], days), side="right").T - 1
        found = (at >= 0) & (rows["column"][at] == self.columns)
        shares = rows["shares"][at] * self._compounded("share_factor", rows["day"][at], days)
        return np.where(found, shares, np.nan), np.where(found, rows["iwf"][at], np.nan)

    def dividends(self, after: date) -> Floats:
        """The regular dividends that went ex after a day, per share of today."""
        rows, splits = self._own(self._ledger.dividends), self._adjustments
        recent = rows["day"] > np.datetime64(after)
        at, day, amount = rows["at"][recent], rows["day"][recent], rows["amount"][recent]
        within = self._between(np.full((1, len(self.columns)), np.datetime64(after)), self.today)[1]
        for i in within[splits["split"][within] != 1]:
            amount[(at == splits["at"][i]) & (day < splits["day"][i])] /= splits["split"][i]
        return np.bincount(at, amount, len(self.columns)).astype(np.float64)

    def convert(self, amounts: Floats, days: Days, currency: str) -> Floats:
        """Amounts in each security's own currency, at the London fixing in force on their day."""
        codes, names = self._currencies
        if names == [currency]:
            return amounts
        rates = np.ones((len(days), len(names)))
        for code, name in enumerate(names):
            if name != currency:
                rates[:, code] = london_rates(self.market, currency, days) / london_rates(self.market, name, days)
        converted = np.where(amounts == 0, 0.0, amounts * rates[:, codes])
        if len(lacking := np.argwhere(np.isnan(converted) & ~np.isnan(amounts))):
            row, at = lacking[0]
            raise DataError(
                f"fx has no london rate from {names[codes[at]]} to {currency} on or before {days[row]}; "
                f"one is needed to measure {self.lines.index[at]}."
            )
        return converted

    @cached_property
    def _currencies(self) -> tuple[NDArray[np.intp], list[str]]:
        codes, names = pd.factorize(self.lines["currency"])
        return codes, list(names)
