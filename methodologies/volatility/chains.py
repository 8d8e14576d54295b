"""Quotes as matrices: a row for each term of each snapshot, and a column for each of its strikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methodologies.data.citations import cite_row
from methodologies.errors import DataError
from methodologies.volatility.expiries import Floats, Ints


@dataclass(frozen=True)
class Side:
    """The calls or the puts. `position` is the quote's place in the frame, or -1 where none is listed."""

    position: Ints
    bid: Floats
    ask: Floats

    @property
    def mid(self) -> Floats:
        return (self.bid + self.ask) / 2


@dataclass(frozen=True)
class Chains:
    """Strikes rise along a row. Rows are padded with NaN, as are blank and absent prices."""

    strike: Floats
    calls: Side
    puts: Side


def build_chains(quotes: pd.DataFrame, term_of_quote: Ints, terms: int) -> Chains:
    """`term_of_quote` gives each quote's row, or -1 for a quote in neither term."""
    positions = np.flatnonzero(term_of_quote >= 0)
    codes, strikes = pd.factorize(quotes["strike"].to_numpy(np.float64)[positions], sort=True)
    cells, cell_of_quote = np.unique(term_of_quote[positions] * len(strikes) + codes, return_inverse=True)
    row, code = np.divmod(cells, max(len(strikes), 1))
    column = np.arange(len(cells)) - np.searchsorted(row, row)
    strike = np.full((terms, column.max(initial=0) + 1), np.nan)
    strike[row, column] = strikes[code]
    is_call = (quotes["type"] == "call").to_numpy(bool)[positions]
    bid, ask = (np.append(quotes[name].to_numpy(np.float64), np.nan) for name in ("bid", "ask"))

    def side(wanted: np.ndarray) -> Side:
        own, at = positions[wanted], (row[cell_of_quote[wanted]], column[cell_of_quote[wanted]])
        position = np.full(strike.shape, -1, dtype=np.intp)
        position[at] = own
        _require_one_quote_each(quotes, own, position[at])
        # Position -1 reads the NaN that was appended.
        return Side(position, bid[position], ask[position])

    return Chains(strike, side(is_call), side(~is_call))


def _require_one_quote_each(quotes: pd.DataFrame, given: Ints, kept: Ints) -> None:
    # Validation compares expiries as text, so it misses one moment that is spelt in two ways.
    if (lost := np.flatnonzero(given != kept)).size:
        first, second = (cite_row(quotes.iloc[each[lost[0]]]) for each in (given, kept))
        raise DataError(f"{second}: quotes the same option at the same time as {first}. Write the expiry one way.")
