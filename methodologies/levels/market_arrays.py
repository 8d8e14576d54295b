"""A market as arrays. A security is a column: its position among the sorted ids."""

from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, proxy

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.errors import DataError
from methodologies.levels.actions import Dividends, capital_actions
from methodologies.levels.attributes import Attribute
from methodologies.levels.lists import Lists
from methodologies.levels.timeline import NEVER, Floats, Ints, Timeline, day_numbers
from methodologies.phrases import listing


class MarketArrays:
    """The market data that levels are calculated from. Rows apply on their own dates, whenever they were announced."""

    def __init__(self, market: Market) -> None:
        self.market = market
        securities = market.table("securities")
        self.ids: pd.Index[str] = market.register.ids
        described = self._columns(securities)
        self.currency = Attribute(securities, described, "currency")
        self.domicile = Attribute(securities, described, "domicile")
        self.exchange = Attribute(securities, described, "exchange")
        if not len(market.prices.dates):
            raise DataError(f"prices has no rows in {market.origin}.")
        self._price_column = market.price_columns[:-1]
        self._price_days = np.append(day_numbers(market.prices.dates), NEVER)
        self.last_priced = int(self._price_days[-2])
        rows = market.table("shares")
        self.share_rows = Timeline(self._columns(rows), day_numbers(rows["date"]), n=rows["shares"], iwf=rows["iwf"])
        by_day = np.argsort(self.share_rows.days[:-1], kind="stable")
        self.share_changes = self.share_rows.days[by_day], self.share_rows.subjects[by_day]
        rows = market.adjustments
        figures = {name: rows[name] for name in ("before", "after", "share_factor")}
        self.adjustments = Timeline(self._columns(rows), day_numbers(rows["ex_date"]), **figures)
        self.actions = capital_actions(market, self.ids)
        self.action_days = np.array([action.day for action in self.actions], dtype=np.int64)
        self.conflicts = [a for a in self.actions if a.conflict and a.kind in ("split", "rights")]
        gone = np.array([(a.column, a.day) for a in self.actions if a.kind == "delisting"], np.int64).reshape(-1, 2)
        self._delistings = Timeline(gone[:, 0], gone[:, 1])
        self._lists: dict[tuple[str, ...], Lists] = {}

    def _columns(self, rows: pd.DataFrame) -> Ints:
        return self.ids.get_indexer(pd.Index(rows["security_id"])).astype(np.int64)

    def columns(self, ids: Any, holder: str) -> Ints:
        columns = self.market.register.positions(ids)
        if (columns < 0).any():
            unknown = pd.Index(ids, dtype="str")[columns < 0]
            raise DataError(f"The {holder} has ids that are not in securities: {listing(unknown, most=5)}.")
        return columns

    def lists(self, universes: tuple[str, ...]) -> Lists:
        if universes not in self._lists:
            self._lists[universes] = Lists(self.market, universes)
        return self._lists[universes]

    @cached_property
    def dividends(self) -> Dividends:
        return Dividends(self.market, self.ids, self.domicile)

    @cached_property
    def fixings(self) -> dict[tuple[str, str], tuple[Ints, Floats]]:
        """Days and rates for each fixing and currency, after a first rate of NaN that holds from NEVER."""
        rows = self.market.table("fx", required=False).sort_values("date")
        return {
            (str(fixing), str(currency)): (
                np.append(NEVER, day_numbers(group["date"])),
                np.append(np.nan, group["per_usd"].to_numpy(np.float64)),
            )
            for (fixing, currency), group in rows.groupby(["fixing", "currency"])
        }

    def closes_on(self, columns: Ints, days: Ints) -> Floats:
        """Days x securities: the close of that very day, or NaN."""
        at, rows = self._price_column[columns], self._price_days[:-2].searchsorted(days)
        closes: Floats = self.market.prices.close[rows].take(at, axis=1)
        closes[self._price_days[rows] != days] = np.nan
        closes[:, at < 0] = np.nan
        return closes

    def last_closes(self, columns: Ints, days: Ints) -> tuple[Floats, Ints]:
        """Days x securities: the last close as traded, and its day. The day is NEVER, and the close void, with none."""
        prices, at = self.market.prices, self._price_column[columns]
        rows = self._price_days[:-1].searchsorted(days, side="right") - 1
        latest = prices.latest[rows].take(at, axis=1)
        latest[rows < 0] = -1
        latest[:, at < 0] = -1
        latest = latest.astype(np.intp)
        return prices.close.take(latest * len(prices.ids) + at, mode="clip"), self._price_days.take(latest)

    def closes(self, columns: Ints, day: int, adjusted_to: int) -> tuple[Floats, Ints]:
        """The last close by `day` (NaN with none), adjusted for later actions, and the last day that it stands for."""
        close, traded = (rows[0] for rows in self.last_closes(columns, np.array([day])))
        last = self.adjustments.find(columns, adjusted_to)
        ex_day = self.adjustments.days[last]
        close = np.where(ex_day > traded, self.adjustments["after"][last], close)
        return np.where(traded == NEVER, np.nan, close), np.maximum(traded, ex_day - 1)

    def shares(self, columns: Ints, day: int) -> tuple[Floats, Floats]:
        """Shares and IWF from the last row (NaN with none), carried through later splits and rights."""
        at = self.share_rows.find(columns, day)
        carried = self.compounded(self.adjustments["share_factor"], columns, self.share_rows.days[at], day)
        return self.share_rows["n"][at] * carried, self.share_rows["iwf"][at]

    def compounded(self, factors: Floats, columns: Ints, after: Ints | int, until: int) -> Floats:
        """The product of a figure of `adjustments` over each security's actions between two days."""
        first, last = self.adjustments.count(columns, after), self.adjustments.count(columns, until)
        product = np.ones(len(columns))
        for i in np.flatnonzero(last > first):
            product[i] = factors[first[i] : last[i]].prod()
        return product

    def delisted_on(self, columns: Ints, day: int) -> Ints:
        """The ex-date of the last delisting by `day`; NEVER with none."""
        return self._delistings.days[self._delistings.find(columns, day)]


_ARRAYS: WeakKeyDictionary[Market, MarketArrays] = WeakKeyDictionary()


def arrays_of(market: Market) -> MarketArrays:
    """Built once for each market. They do not keep their market alive, so their user must."""
    if market not in _ARRAYS:
        _ARRAYS[market] = MarketArrays(proxy(market))
    return _ARRAYS[market]
