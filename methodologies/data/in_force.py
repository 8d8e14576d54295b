"""The close and the share count that stand on a day, for securities given by position."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.data.actions import require_no_conflict
from methodologies.data.arrays import day_keys
from methodologies.data.citations import cite_row
from methodologies.data.market import Market
from methodologies.data.rows import Positions, Rows
from methodologies.data.schemas import conflicting_actions
from methodologies.errors import DataError
from methodologies.phrases import number

Floats = NDArray[np.float64]
Days = NDArray[np.datetime64]


class Closes(NamedTuple):
    """`rows` are cells of the prices. With no close, they are -1 and the figures are blank."""

    close: Floats
    traded: Days
    rows: Positions


class Counts(NamedTuple):
    shares: Floats
    iwf: Floats
    rows: Positions


def closes(market: Market, at: Positions, day: date) -> Closes:
    """A close from before a split, special dividend or rights issue is adjusted for it, to match the shares."""
    prices, adjustments = market.prices, _adjustments(market)
    rows = prices.last_cells(market.price_columns[at], day)
    close, traded = prices.take("close", rows), prices.dates_of(rows)
    used, own = _adjustments_since(market, at, traded, day)
    if len(impossible := used[adjustments["after"][used] <= 0]):
        first = adjustments.frame.iloc[impossible[0]]
        raise DataError(
            f"{cite_row(first)}: the special dividend of {number(first['amount'])} on {first['security_id']} is not "
            f"below its previous close of {number(first['before'])}."
        )
    # Of several actions since one close, the last one's `after` has them all.
    for row, line in zip(used.tolist(), own.tolist(), strict=True):
        close[line] = adjustments["after"][row]
    return Closes(close, traded, rows)


def share_counts(market: Market, at: Positions, day: date) -> Counts:
    """The last row that is announced, carried through later splits and in-the-money rights."""
    table = market.prepared("shares", lambda: _ShareRows(market.table("shares"), market.register))
    rows = table.in_force(at, day)
    used, own = _adjustments_since(market, at, table.take("date", rows), day)
    factor = np.ones(len(at))
    np.multiply.at(factor, own, _adjustments(market)["share_factor"][used])
    return Counts(table.take("shares", rows) * factor, table.take("iwf", rows), rows)


class _ShareRows(Rows):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        known = np.flatnonzero(self.security >= 0)
        keys = day_keys(self.security[known], self["date"][known])
        order = np.argsort(keys)
        self._keys, self._order = keys[order], np.append(known[order], -1)
        # Position -1 picks the row of nobody that is appended.
        self._whose = np.append(self.security[known[order]], -2)

    def in_force(self, at: Positions, day: date) -> Positions:
        today = np.datetime64(day)
        last = self._keys.searchsorted(day_keys(at, today), side="right") - 1
        while True:
            rows = np.where(self._whose[last] == at, self._order[last], -1)
            if not (unannounced := self.take("announced", rows) > today).any():
                return rows
            last -= unannounced


def _adjustments(market: Market) -> Rows:
    def build() -> Rows:
        return Rows(market.adjustments.assign(suspect=conflicting_actions(market.adjustments)), market.register)

    return market.prepared("adjustments", build)


def _adjustments_since(market: Market, at: Positions, since: Days, day: date) -> tuple[Positions, Positions]:
    """The known adjustments after each security's date, and whose they are. Only these can stop a valuation."""
    rows, today = _adjustments(market), np.datetime64(day)
    due = (rows["ex_date"] <= today) & (rows["ex_date"] > np.fmin.reduce(since, initial=today.astype(since.dtype)))
    if not due.any():
        return at[:0], at[:0]
    own = market.register.spread(at, np.arange(len(at)))[rows.security]
    used = np.flatnonzero((own >= 0) & due & ~(rows["announced"] > today))
    used = used[rows["ex_date"][used] > since[own[used]]]
    if rows["suspect"][used].any():
        require_no_conflict(rows.frame.iloc[used])
    return used, own[used]
