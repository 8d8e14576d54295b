"""The outcome of a level calculation."""

import math
from bisect import bisect_right
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from methodologies.data.cells import DAY
from methodologies.levels.book import Book, local_values
from methodologies.levels.calculator import Calculator, Position
from methodologies.levels.divisor_log import Entry, log_frame
from methodologies.levels.holdings import RETURN_COLUMNS, day_returns, holdings_frame
from methodologies.levels.state import State
from methodologies.levels.timeline import Floats, total
from methodologies.levels.watch import Watch

# Holdings for every day would fill the memory, so other days are calculated again from the nearest kept close.
_DAYS_BETWEEN_KEPT = 10
# A parent's holdings are seldom read, and ten years of a large one would take half a gigabyte.
_DAYS_BETWEEN_PARENTS = 250


class History:
    """`levels` has `date, currency, pr, tr, ntr, divisor, unpriced_weight`, by date and then currency.

    A resumed history has rows only for the days after its state. Rates and weights are in the first currency.
    """

    def __init__(self, calculator: Calculator, start: Position, *, resumed: bool, warnings: list[str]) -> None:
        self._calculator, self._period = calculator, calculator.period
        self._kept, self._recent = [start], start
        self._entries: list[Entry] = []
        period, watch = self._period, Watch(calculator)
        figures = np.empty((period.last + 1, len(calculator.currencies), 5))
        if not resumed:
            book = start.book
            values = self._values(book, 0)
            missing = period.arrays.last_closes(book["column"], period.days[:1])[1] != period.days[0]
            figures[0, :, :3], figures[0, :, 3] = start.levels, start.divisor
            figures[0, :, 4] = watch.see_closes(book, 0, missing, values[None, :])
        months, before = period.days.astype("datetime64[D]").astype("datetime64[M]").astype(int).tolist(), start
        for stretch in calculator.walk(start, period.last):
            rows = figures[stretch.first : stretch.end.t + 1]
            rows[:, :, :3], rows[:, :, 3] = stretch.levels.transpose(2, 0, 1), stretch.end.divisor
            rows[:, :, 4] = watch.see(stretch)[:, None]
            self._entries += stretch.entries
            self._keep(before, ends_month=months[stretch.first] != months[stretch.end.t + 1])
            self._keep(before := stretch.end)
        days, currencies = period.days[int(resumed) : -1], calculator.currencies
        columns = figures[int(resumed) :].reshape(-1, 5).T
        self.levels = pd.DataFrame(
            {
                "date": days.repeat(len(currencies)).astype("datetime64[D]").astype(DAY),
                "currency": pd.Index(currencies * len(days), dtype="str"),
                **dict(zip(("pr", "tr", "ntr", "divisor", "unpriced_weight"), columns, strict=True)),
            }
        )
        self.warnings = [*warnings, *watch.warnings()]

    def _keep(self, position: Position, *, ends_month: bool = False) -> None:
        """`ends_month` says that the next stretch has a month's last day, which charts ask for."""
        is_parent = self._period.treatment.is_universe
        apart = _DAYS_BETWEEN_PARENTS if is_parent else 1 if ends_month else _DAYS_BETWEEN_KEPT
        if position.t >= self._kept[-1].t + apart:
            self._kept.append(position)

    @property
    def days(self) -> list[date]:
        """The days that have rows in `levels`."""
        days: list[date] = np.unique(self.levels["date"].to_numpy("datetime64[D]")).tolist()
        return days

    @cached_property
    def divisor_log(self) -> pd.DataFrame:
        """The changes at the opens of these days. `old` and `new` are the figures that `describe_change` quotes."""
        return log_frame(self._period, self._calculator.currencies, self._entries)

    def divisor_log_on(self, day: date) -> pd.DataFrame:
        t = self._period.position(day)
        return log_frame(self._period, self._calculator.currencies, [each for each in self._entries if each.t == t])

    def state(self, day: date) -> State:
        return State.of(self._calculator, self._close(self._period.position(day)))

    def holdings(self, day: date, at: Literal["close", "open"] = "close") -> pd.DataFrame:
        """By security id, at the day's close or at the next business day's open.

        Returns and dividends are in the security's currency, and NaN on the day from which the calculation starts.
        Bad input for the day after the last raises LevelError only here.
        """
        t = self._period.position(day)
        if at == "open":
            return self._frame(self._calculator.open(self._close(t))[0], t)
        if at != "close":
            raise ValueError(f"Holdings are at the close or the open, not {at!r}.")
        if t == 0:
            book = self._kept[0].book
            return self._frame(book, t, **dict.fromkeys(RETURN_COLUMNS, np.full(len(book), np.nan)))
        (stretch,) = self._calculator.walk(self._close(t - 1), t)
        self._recent = stretch.end
        return self._frame(stretch.end.book, t, **day_returns(self._period, stretch))

    def weights(self, day: date) -> "pd.Series[float]":
        """Those of `holdings` at the close, for less work."""
        t = self._period.position(day)
        book = self._close(t).book
        values = self._values(book, t)
        return pd.Series(values / total(values), self._period.market.register.ids_at(book["column"]))

    def turnover(self, day: date) -> float:
        """One-way turnover of the rebalances after that day's close, at its prices; zero if there are none.

        A composite's review includes the lines that left earlier, with their component.
        """
        early = [t for t, due in self._period.baskets.items() if any(basket.part_of == day for basket in due)]
        return sum(map(self._turnover, [*early, self._period.position(day)]))

    def _turnover(self, t: int) -> float:
        books = self._calculator.rebalances(self._close(t))
        change = np.zeros(len(self._period.arrays.ids))
        for sign, book in ((-1, books[0]), (1, books[-1])):
            values = self._values(book, t)
            change[book["column"]] += sign * values / total(values)
        return math.fsum(np.abs(change[change != 0]).tolist()) / 2

    def _values(self, book: Book, t: int) -> Floats:
        return local_values(book) * self._calculator.rates[0].on(book["column"], t)

    def _frame(self, book: Book, t: int, **more: Floats) -> pd.DataFrame:
        return holdings_frame(self._period, book, self._calculator.rates[0].on(book["column"], t), **more)

    def _close(self, t: int) -> Position:
        position, recent = self._kept[bisect_right(self._kept, t, key=lambda kept: kept.t) - 1], self._recent
        if position.t < recent.t <= t:
            position = recent
        for stretch in self._calculator.walk(position, t):
            position = stretch.end
        self._recent = position
        return position
