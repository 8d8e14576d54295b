"""What an index holds at one moment: a record for each constituent, sorted by column."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.levels.timeline import NEVER, Floats, Ints

Book = NDArray[np.void]

LINE = np.dtype(
    [
        ("column", np.int64),
        ("price", np.float64),
        ("priced", np.int64),  # Only a close after this day replaces the price.
        ("shares", np.float64),
        ("iwf", np.float64),
        ("factor", np.float64),
        ("awf", np.float64),
        ("index_shares", np.float64),
        ("spun_off", np.int64),  # The ex-date on which it joined as a spin-off, or NEVER.
        ("provisional", np.int64),  # 1 while a spin-off has the shares that its parent gave it.
    ]
)
_RAW = np.dtype((np.void, LINE.itemsize))


class Change(NamedTuple):
    """One cause, for one or more securities. `value` is the market value added, in each security's own currency."""

    cause: str
    columns: Ints
    value: Floats
    old: Floats
    new: Floats


def new_lines(columns: Ints, **fields: Any) -> Book:
    book = np.zeros(len(columns), dtype=LINE)
    for name, values in {"column": columns, "factor": 1.0, "awf": 1.0, "spun_off": NEVER, **fields}.items():
        book[name] = values
    return book


# NumPy moves records field by field, which is many times slower than moving their bytes.
def copied(book: Book) -> Book:
    return book.view(_RAW).copy().view(LINE)


def picked(book: Book, which: Any) -> Book:
    lines: Book = book.view(_RAW)[which].view(LINE)
    return lines


def joined(book: Book, lines: Book) -> Book:
    both = np.concatenate([book.view(_RAW), lines.view(_RAW)]).view(LINE)
    return picked(both, np.argsort(both["column"], kind="stable"))


def float_shares(book: Book) -> Floats:
    shares: Floats = book["shares"] * book["iwf"] * book["factor"]
    return shares


def local_values(book: Book) -> Floats:
    values: Floats = book["price"] * book["index_shares"]
    return values
