"""A book as a table."""

import numpy as np
import pandas as pd

from methodologies.levels.book import Book, float_shares, local_values
from methodologies.levels.calculator import Stretch
from methodologies.levels.period import Period
from methodologies.levels.timeline import Floats, locate, total

RETURN_COLUMNS = ("price_return", "total_return", "dividend", "net_dividend")


def holdings_frame(period: Period, book: Book, fx: Floats, **more: Floats) -> pd.DataFrame:
    columns = holdings_figures(period, book, fx) | more
    return pd.DataFrame(np.array(list(columns.values())).T, period.arrays.ids[book["column"]], list(columns))


def holdings_figures(period: Period, book: Book, fx: Floats) -> dict[str, Floats]:
    """With fixed shares the AWF takes up changes in float; it is NaN where there is no float."""
    values, floating = local_values(book) * fx, float_shares(book)
    awf = book["awf"]
    if not period.treatment.follows_float:
        awf = book["index_shares"] / np.where(floating > 0, floating, np.nan)
    return {
        "close": book["price"],
        "fx": fx,
        **{name: book[name] for name in ("shares", "iwf", "factor")},
        "awf": awf,
        "index_shares": book["index_shares"],
        "weight": values / total(values),
    }


def day_returns(period: Period, day: Stretch) -> dict[str, Floats]:
    """For a stretch of one day, in each security's own currency. A spin-off's first value counts for its parent."""
    opened, paid, close = day.opened, day.income, day.end.book["price"]
    gross, net = (np.bincount(paid.at, amounts, len(opened)).astype(np.float64) for amounts in (paid.gross, paid.net))
    worth = close.copy()
    for action in period.actions.get(day.first, ()):
        at, held = locate(opened["column"], np.array([action.column, action.child]))
        if action.kind == "spin_off" and held.all() and day.values[0, at[0]] > 0:
            worth[at[0]] += close[at[0]] * day.values[0, at[1]] / day.values[0, at[0]]
    previous = np.where(opened["price"] > 0, opened["price"], np.nan)
    return dict(zip(RETURN_COLUMNS, (worth / previous - 1, (worth + gross) / previous - 1, gross, net), strict=True))
