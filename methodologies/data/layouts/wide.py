"""Closes with a column for each security, or with a column for each day."""

import re
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.columns import Dataset
from methodologies.data.identifiers.tickers import listing_of
from methodologies.data.layouts.part import Part
from methodologies.data.reading import limits
from methodologies.data.reading.dates import looks_like_date
from methodologies.data.reading.headers import IDENTIFIERS, VOCABULARY, is_adjusted, synonyms
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.stacked import DATE_HEADERS
from methodologies.data.reading.state import Reading, place
from methodologies.data.schemas import DATASETS
from methodologies.errors import DataError

_PRICES = DATASETS["prices"]
_NO_FIGURE = r"(?i)\s*(-*|\.|nd|na|n/a|#n/a( .*)?|nan|null)\s*"
_CELLS_AT_ONCE = 2_000_000
_LONG_WORDS = ("security_id", "close", "price", "ticker", "symbol", "isin", "volume")


def melted(sheet: Sheet, reading: Reading, dataset: Dataset = _PRICES, *, forced: bool = False) -> Part | None:
    """None if the table is not wide. An empty cell is a day with no price."""
    corner, headers = sheet.names[0], sheet.headers[1:]
    if not headers or sheet.cells.empty:
        return None
    finder = next((each for each in IDENTIFIERS if corner in synonyms(_PRICES, each)), None)
    if (finder or not corner or forced) and all(map(looks_like_date, headers)):
        down, across = finder or "identifier", "date"
    elif forced or (corner in ("", *DATE_HEADERS, *synonyms(_PRICES, "date")) and _are_securities(sheet)):
        down, across = "date", "identifier"
    else:
        return None
    limits.check_count(reading.name, len(sheet.cells) * len(headers), 2 * limits.ROWS, "prices")
    firsts, labels = sheet.cells.iloc[:, 0].astype("category").array, pd.Categorical(headers)
    closes = _filled_cells(sheet.cells.iloc[:, 1:])
    column, row = np.divmod(closes.index.to_numpy(), len(firsts))
    columns = {down: firsts.take(row), across: labels.take(column), "close": closes.array}
    raw = pd.DataFrame(columns, sheet.cells.index.take(row), copy=False)
    empty = without_figure(raw["close"], "a close", reading).to_numpy()
    reading.warn("this is read as a wide table of closes, which must be as traded and not adjusted.")
    return Part(dataset, raw[~empty] if empty.any() else raw)


def _filled_cells(table: pd.DataFrame) -> "pd.Series[Any]":
    """Column after column, indexed by their place in that order. A table that is mostly empty takes little memory."""
    step, blocks = _CELLS_AT_ONCE // len(table) + 1, []
    for first in range(0, table.shape[1], step):
        cells = pd.concat([each for _, each in table.iloc[:, first : first + step].items()], ignore_index=True)
        kept = (cells.notna() & cells.ne("") if isinstance(cells.dtype, pd.StringDtype) else cells.notna()).to_numpy()
        blocks.append(cells[kept].set_axis(np.flatnonzero(kept) + first * len(table)))
    filled: pd.Series[Any] = pd.concat(blocks)
    return filled


def wide_closes(sheet: Sheet, reading: Reading) -> list[Part]:
    """For the option `layout`, where the headers do not show that the table is wide."""
    if not (table := melted(sheet, reading, forced=True)):
        raise DataError(f"{reading.name}: there are no rows under the header.")
    mark_read(sheet)
    return [table]


def mark_read(sheet: Sheet) -> None:
    sheet.mark_read([0], "identifier" if looks_like_date(sheet.headers[1]) else "date")
    sheet.mark_read(range(1, len(sheet.headers)), "close")


def without_figure(cells: "pd.Series[Any]", what: str, reading: Reading) -> "pd.Series[bool]":
    """The cells that are empty, or say that there is no figure. One that still waits for its figure is refused."""
    if not isinstance(cells.dtype, pd.StringDtype):
        return cells.isna()
    empty = cells.isna() | cells.str.fullmatch(_NO_FIGURE)
    waiting = cells[empty & cells.str.contains("Requesting|Daily Capacity|Limit|Connection|Authorization")]
    if len(waiting):
        raise DataError(
            f"{place(reading.name, int(waiting.index[0]))}: {what} is {waiting.iloc[0][:60]!r}, so Bloomberg had not "
            "filled the sheet when it was saved. Refresh it and save it again."
        )
    return empty


def _are_securities(sheet: Sheet) -> bool:
    """Tickers such as LOW and OPEN are words too, so one of them among others proves nothing."""
    names = sheet.names[1:]
    words = sum(name in VOCABULARY for name in names)
    if any(name in _LONG_WORDS or (is_adjusted(name) and "_" in name) for name in names) or 2 * words > len(names):
        return False
    figures = all(
        re.search(r"^[^A-Za-z]*$|^(nan|null|#?n/?a( .*)?)$", str(cell).lower(), re.I)
        for cell in sheet.cells.iloc[0, 1:]
    )
    return figures and all(
        re.fullmatch(r"[^a-z]+( Equity)?", each) or listing_of(each).country for each in sheet.headers[1:]
    )
