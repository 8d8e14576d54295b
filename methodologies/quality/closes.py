"""Closes in one array, by security and then date, with each day's move before and after corporate actions."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import day_keys
from methodologies.data.market import Market
from methodologies.data.prices import Prices
from methodologies.data.rows import Positions
from methodologies.quality.findings import MOST_CITED, Citation

Floats = NDArray[np.float64]
# A fault must not raise the yardstick by which it is judged, nor a flat price make every move look large.
_LARGEST_USUAL_MOVE, _LEAST_DEVIATION = 0.25, 0.005
_LEAST_LEFT_BY_PAYOUT = 0.001
_CELLS_AT_ONCE = 2**22


def cited_cells(prices: Prices, cells: Positions) -> tuple[Citation, ...]:
    sources, numbers = prices.origins(cells[:MOST_CITED])
    return tuple(zip(sources, numbers.tolist(), strict=True))


def in_batches(market: Market) -> Iterator["Closes"]:
    """Every security's closes. All at once, their figures would take ten times the memory of the prices."""
    days, count = market.prices.shape
    step = max(_CELLS_AT_ONCE // days, 1)
    return (Closes(market, np.arange(start, min(start + step, count))) for start in range(0, count, step))


class Closes:
    """Moves are natural logarithms, from the security's previous close. Its first close has a move of 0."""

    def __init__(self, market: Market, columns: Positions) -> None:
        """`columns` are of the price matrices, in order."""
        self.market, prices = market, market.prices
        grid = prices.cells(prices.dates, columns).T
        self.column, at = np.nonzero(grid >= 0)
        self._cells, self._index = grid[self.column, at], prices.ids[columns]
        self.ids: list[str] = self._index.tolist()
        self.day = prices.dates[at]
        self.close = prices.take("close", self._cells)
        self.first = np.diff(self.column, prepend=-1) != 0
        self.move: Floats = np.where(self.first, 0.0, np.diff(np.log(self.close), prepend=0.0))
        self.days_apart = np.where(self.first, 0, np.diff(self.day.astype(np.int32), prepend=0))

    def security(self, at: int) -> str:
        return self.ids[int(self.column[at])]

    def date(self, at: int) -> date:
        day: date = self.day[at].item()
        return day

    def follows(self, at: int, other: int) -> bool:
        """Whether `other` is a close of the same security that has a move."""
        return bool(0 <= other < len(self.column) and self.column[other] == self.column[at] and not self.first[other])

    def cite(self, places: Any) -> tuple[Citation, ...]:
        return cited_cells(self.market.prices, self._cells[np.asarray(places)])

    @cached_property
    def _keys(self) -> NDArray[np.int64]:
        return day_keys(self.column, self.day)

    def placed(self, actions: pd.DataFrame) -> pd.DataFrame:
        """The actions that fall between two closes of their security, with the later one's place as `at`."""
        rows = self.after_a_close(actions)
        between: NDArray[np.bool_] = ~np.append(self.first, True)[rows["at"].to_numpy()]
        return rows[between]

    def after_a_close(self, actions: pd.DataFrame) -> pd.DataFrame:
        """The actions that follow a close of their security, with the place after the last such close as `at`."""
        columns = self._index.get_indexer(pd.Index(actions["security_id"]))
        actions, columns = actions[columns >= 0], columns[columns >= 0]
        at = self._keys.searchsorted(day_keys(columns, actions["ex_date"]))
        follows: NDArray[np.bool_] = np.append(-1, self.column)[at] == columns
        return actions.assign(at=at)[follows]

    @cached_property
    def actions(self) -> pd.DataFrame:
        rows = self.placed(self.market.table("corporate_actions", required=False))
        return rows[rows["type"] != "delisting"].sort_values("at", kind="stable")

    def actions_at(self, at: int) -> pd.DataFrame:
        first, last = self.actions["at"].to_numpy().searchsorted([at, at + 1])
        return self.actions.iloc[first:last]

    @cached_property
    def adjusted_previous(self) -> Floats:
        """The previous close after splits, rights and special dividends."""
        rows = self.placed(self.market.adjustments)
        previous = np.roll(self.close, 1)
        factors = (rows["after"] / rows["before"]).where(rows["after"] > 0, _LEAST_LEFT_BY_PAYOUT)
        np.multiply.at(previous, rows["at"].to_numpy(), factors.to_numpy())
        return np.where(self.first, self.close, previous)

    @cached_property
    def unexplained(self) -> Floats:
        """The move that actions leave. A spin-off explains any fall, because its value is not known in advance."""
        paid, expected = self.actions[self.actions["type"] == "dividend"], self.adjusted_previous.copy()
        np.subtract.at(expected, paid["at"].to_numpy(), paid["amount"].to_numpy())
        moves: Floats = np.log(self.close / np.maximum(expected, self.adjusted_previous * _LEAST_LEFT_BY_PAYOUT))
        spun = self.actions["at"][self.actions["type"] == "spin_off"].to_numpy()
        moves[spun] = np.maximum(moves[spun], 0)
        return moves

    @cached_property
    def _daily_deviation(self) -> Floats:
        size = np.abs(self.unexplained)
        usual = ~self.first & (size < _LARGEST_USUAL_MOVE)
        # Untraded days count as zeros, so a penny stock's occasional tick is measured among the days that moved.
        moved = usual & (size > 0)
        mean = np.bincount(self.column, size * moved) / np.maximum(np.bincount(self.column, moved), 1)
        deviation: Floats = np.maximum(mean * np.sqrt(np.pi / 2), _LEAST_DEVIATION)
        return deviation

    def deviation(self, at: Any) -> Any:
        """The security's usual move over as many days as lie before that close, a weekend counting as one."""
        return self._daily_deviation[self.column[at]] * np.sqrt(np.maximum(self.days_apart[at] * 5 / 7 - 2, 1))
