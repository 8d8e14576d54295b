"""The level calculation, by the divisor method. Start here to read this package.

An index is a list of holdings, each with its index shares. Its price level is their market value over a divisor.
Whenever the holdings or their prices change for a reason other than trading, the divisor changes in the same
proportion as the market value, so that the level does not move. A calculation goes in this order:

1. `calculate` checks the request, and `period` lays out its business days with the baskets, corporate actions and
   changes of list that fall on each. `treatment` says how this index follows them, and `market_arrays` holds the data.
2. The first close comes from the first basket and the base value, or from a stored `state`.
3. After a close, each basket that is effective that evening replaces the holdings (`Calculator.rebalances`). `pending`
   has carried it from its price date through the corporate actions in between.
4. `opening` applies the next day's events, in order: changes of listing, deletions and changes of domicile; splits,
   special dividends and rights; new share counts; the parent's new list; and spin-offs last.
5. `Calculator.open` values each of those changes at the last close's prices and rates, and scales the divisor by the
   value after over the value before. Each change becomes an entry of the `divisor_log`.
6. The holdings now stay as they are until the next day with an event. `Calculator.walk` takes those days at once, as
   a stretch: `closing` gives their prices, `fx` their rates and `income` their ordinary dividends.
7. On each day the price level is the market value over the divisor. A total return level grows by the price level plus
   the day's dividends over the divisor, relative to the price level before. The net one takes dividends after tax.
8. The stretch's last close is the start of step 3 again. `history` gathers the days, and `watch` notes stale data.

Data that makes a day impossible raises `LevelError` for the earliest such day, and no level is guessed.

The other modules answer questions with the same steps: `current` gives the holdings that go into a rebalance,
`proforma` brings a published one up to date, `coming` lists the events ahead, and `parent` gives the parent's levels.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from methodologies.levels.book import Book, local_values
from methodologies.levels.closing import Closes, closes, stretch_end
from methodologies.levels.divisor_log import Entry
from methodologies.levels.errors import LevelError
from methodologies.levels.fx import Rates
from methodologies.levels.income import Income, excessive_dividends, income
from methodologies.levels.opening import Opening
from methodologies.levels.pending import rebalanced
from methodologies.levels.period import Period
from methodologies.levels.timeline import Floats, Ints, total


class Position(NamedTuple):
    """The index at the close of day `t`. `levels` is currencies x (PR, TR, NTR)."""

    t: int
    book: Book
    divisor: Floats
    levels: Floats
    is_base: bool = False
    """Whether this is the index's first close, at which it already holds that day's basket."""


class Stretch(NamedTuple):
    """Days from `first` with the same holdings. `values` is days x constituents, in the first currency."""

    first: int
    opened: Book
    entries: list[Entry]
    closes: Closes
    income: Income
    values: Floats
    levels: Floats
    end: Position


class Calculator:
    """Each day's figures depend only on the close before it, so the digits do not depend on where a run starts."""

    def __init__(self, period: Period, currencies: Sequence[str]) -> None:
        self.period, self.currencies = period, tuple(currencies)
        self.rates = [Rates(period, currency) for currency in currencies]
        self._rebalanced: dict[int, list[Book]] = {}

    def value(self, book: Book, t: int, needed_on: int) -> Floats:
        """Market value in each currency, at the rates of day `t`."""
        return np.array([total(local_values(book) * rates.on(book["column"], t, needed_on)) for rates in self.rates])

    def rebalances(self, position: Position) -> list[Book]:
        """The holdings at a close, then after each of that evening's baskets."""
        t, books = position.t, [position.book]
        if t not in self.period.baskets:
            return books
        if t not in self._rebalanced:
            try:
                for basket in self.period.baskets[t]:
                    books.append(rebalanced(self.period, books[-1], basket, t))
            except LevelError as error:
                # The published levels never held the pending basket, so they stand up to the effective date.
                raise LevelError(str(error), error.security_id, self.period.day(t + 1)) from None
            self._rebalanced[t] = books
        return self._rebalanced[t]

    def open(self, position: Position) -> tuple[Book, Floats, list[Entry]]:
        """The holdings and divisors at the next open, and the changes that led to them."""
        period, t, books = self.period, position.t + 1, self.rebalances(position)
        opening = Opening(period, books[-1], t).run()
        if len(books) == 1 and not opening.changes:
            return opening.book, position.divisor, []
        start = self.value(position.book, t - 1, t)[:, None]
        entries: list[Entry] = []

        def latest() -> Floats:
            return entries[-1].values[:, -1:] if entries else start

        def enter(cause: str, columns: Ints, old: Floats, new: Floats, values: Floats) -> None:
            entries.append(Entry(t, cause, columns, old, new, values, position.divisor[:, None] * (values / start)))

        for basket, before, after in zip(period.baskets.get(t - 1, ()), books, books[1:], strict=False):
            values = np.hstack([latest(), self.value(after, t - 1, t)[:, None]])
            enter(basket.event.kind.value, np.array([-1]), np.array([len(before)]), np.array([len(after)]), values)
        for change in opening.changes:
            # A spin-off joins at zero, so it needs no rate yet.
            moves = change.value.any()
            added = [change.value * (rates.on(change.columns, t - 1, t) if moves else 0) for rates in self.rates]
            enter(change.cause, change.columns, change.old, change.new, np.hstack([latest(), added]).cumsum(axis=1))
        if not local_values(opening.book).any():
            raise self.worthless(t)
        return opening.book, entries[-1].divisors[:, -1], entries

    def worthless(self, t: int) -> LevelError:
        day = self.period.day(t)
        return LevelError(f"{self.period.treatment.name} has no constituent with any value on {day}.", "", day)

    def walk(self, position: Position, stop: int) -> Iterator[Stretch]:
        while position.t < stop:
            stretch = self._stretch(position, stop)
            yield stretch
            position = stretch.end

    def _stretch(self, position: Position, stop: int) -> Stretch:
        period, first = self.period, position.t + 1
        book, divisor, entries = self.open(position)
        last = stretch_end(period, book, first, stop)
        closed, paid = closes(period, book, first, last), income(period, book, first, last)
        faults = [*self._unpriced_spin_offs(book, first), *excessive_dividends(period, book, closed, paid, first)]
        local, count = closed.prices * book["index_shares"], last - first + 1
        cash = np.array([paid.gross, paid.net]) * book["index_shares"][paid.at]
        levels, values = np.empty((len(self.rates), 3, count + 1)), []
        levels[:, :, 0] = position.levels
        for rates, series, by in zip(self.rates, levels, divisor, strict=True):
            fx = rates.over(book["column"], first, last)
            values.append(local * fx)
            series[0, 1:] = price_level = total(values[-1]) / by
            if not (price_level > 0).all():
                row = int(np.argmin(price_level > 0))
                lacking, t = book["column"][np.isnan(fx[row])], first + row
                faults.append(rates.missing(int(lacking[0]), t, t) if len(lacking) else self.worthless(t))
                continue
            for kind, amounts in enumerate(cash * fx[paid.row, paid.at], start=1):
                series[kind, 1:] = (price_level + np.bincount(paid.row, amounts, count) / by) / series[0, :-1]
            series[1:] = series[1:].cumprod(axis=1)
        if faults:
            raise min(faults, key=lambda fault: fault.day)
        end = Position(last, closed.book, divisor, levels[:, :, -1])
        return Stretch(first, book, entries, closed, paid, values[0], levels[:, :, 1:], end)

    def _unpriced_spin_offs(self, book: Book, t: int) -> Iterator[LevelError]:
        """Without this the parent's fall would be published as a loss that nothing ever makes up."""
        arrays = self.period.arrays
        for line in book[np.flatnonzero(book["provisional"])]:
            column, day = int(line["column"]), int(line["spun_off"])
            if arrays.last_closes(np.array([column]), np.array([arrays.last_priced]))[1][0, 0] < day:
                for action in arrays.actions:
                    if (action.child, action.day) == (column, day):
                        cause = f"gives shares of {action.child_id}, which has no close in prices from that day on"
                        yield self.period.refusal(action, t, cause)
