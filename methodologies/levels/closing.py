"""Closing prices over days on which holdings do not change."""

from typing import NamedTuple

import numpy as np

from methodologies.levels.book import Book, copied, picked
from methodologies.levels.period import Period
from methodologies.levels.timeline import Flags, Floats, locate


class Closes(NamedTuple):
    """`prices` and `missing` are days x constituents; `book` stands at the last close."""

    prices: Floats
    missing: Flags
    book: Book


def stretch_end(period: Period, book: Book, t: int, stop: int) -> int:
    """The last day, up to `stop`, for which the holdings at the open of `t` stand."""
    return t if book["provisional"].any() else min(period.quiet_until(t), stop)


def closes(period: Period, book: Book, first: int, last: int) -> Closes:
    """The last close stands where a day has none. A price given for a leaver replaces its last close."""
    days = period.days[first : last + 1]
    prices, priced = period.arrays.closes_on(book["column"], days), np.maximum(book["priced"], days[-1])
    missing = np.isnan(prices)
    # Most securities have a close on every day, and need no search for the last one.
    if len(at := np.flatnonzero(missing.any(axis=0) | (book["priced"] >= days[0]))):
        lines = picked(book, at)
        close, traded = period.arrays.last_closes(lines["column"], days)
        prices[:, at] = np.where(traded > lines["priced"], close, lines["price"])
        priced[at] = np.maximum(lines["priced"], traded[-1])
    if given := _leaving_prices(period, book, last):
        at, held = locate(book["column"], np.array(list(given)))
        prices[-1, at], missing[-1, at] = np.array(list(given.values()))[held], False
    closed = copied(book)
    closed["price"], closed["priced"] = prices[-1], priced
    return Closes(prices, missing, closed)


def _leaving_prices(period: Period, book: Book, t: int) -> dict[int, float]:
    prices = {}
    for action in period.actions.get(t + 1, ()):
        if action.kind == "delisting" and not np.isnan(action.price) and action.column in book["column"]:
            if action.conflict:
                raise period.refusal(action, t, f"conflicts with {action.conflict}")
            prices[action.column] = action.price
    for basket in period.baskets.get(t, ()):
        if given := basket.removal_prices:
            prices |= dict(zip(period.arrays.columns(list(given), basket.title).tolist(), given.values(), strict=True))
    return prices
