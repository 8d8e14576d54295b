"""The ordinary dividends that an index receives."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from methodologies.levels.book import Book
from methodologies.levels.closing import Closes
from methodologies.levels.errors import LevelError
from methodologies.levels.period import Period
from methodologies.levels.timeline import Floats, Ints, locate, to_date
from methodologies.phrases import number


class Income(NamedTuple):
    """For each payment: its place among all dividends, its day in the stretch, its line, and its amounts a share."""

    payment: Ints
    row: Ints
    at: Ints
    gross: Floats
    net: Floats


_NO_INCOME = Income(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))


def income(period: Period, book: Book, first: int, last: int) -> Income:
    dividends = period.arrays.dividends
    begin, end = dividends.days.searchsorted((period.days[first - 1], period.days[last]), side="right")
    if begin == end:
        return _NO_INCOME
    at, held = locate(book["column"], dividends.columns[begin:end])
    payment = begin + np.flatnonzero(held)
    row = period.days.searchsorted(dividends.days[payment]) - first
    return Income(payment, row, at, dividends.amount[payment], dividends.net[payment])


def excessive_dividends(period: Period, book: Book, closed: Closes, paid: Income, first: int) -> Iterator[LevelError]:
    """A security's dividends of one day count together. A spin-off at zero has no price to compare with."""
    if not len(paid.payment):
        return
    dividends = period.arrays.dividends
    previous = np.where(paid.row > 0, closed.prices[paid.row - 1, paid.at], book["price"][paid.at])
    for i in np.flatnonzero((dividends.day_total[paid.payment] >= previous) & (previous > 0)):
        payment = int(paid.payment[i])
        cause = (
            f"the dividend of {{}} on {to_date(dividends.days[payment])} is {number(dividends.day_total[payment])}, "
            f"which is not below the previous close of {number(previous[i])}"
        )
        yield period.error(dividends.source(payment), int(dividends.columns[payment]), first + int(paid.row[i]), cause)
