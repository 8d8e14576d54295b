"""Prices as dates x securities matrices."""

from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.cells import DAY
from methodologies.data.rows import Positions, taken

# Tens of millions of rows are placed in parts, so that their codes do not double the memory.
_ROWS_AT_ONCE = 2**21


class Prices:
    """Closes as traded. `dates` are the days on which anything has a close; a gap is NaN."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows
        self._figures: dict[str, NDArray[Any]] = {}
        dates = pd.Index(rows["date"].unique()).sort_values()
        self.dates: NDArray[np.datetime64] = np.asarray(dates, dtype="datetime64[D]")
        self.ids: pd.Index[str] = pd.Index(rows["security_id"].unique().astype("str")).sort_values()
        self._position = np.full((len(dates), len(self.ids)), -1, dtype=np.int32)
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = rows.iloc[start : start + _ROWS_AT_ONCE]
            (at, days), (column, ids) = pd.factorize(part["date"]), pd.factorize(part["security_id"])
            cells = dates.get_indexer(days)[at], self.ids.get_indexer(ids.astype("str"))[column]
            self._position[cells] = np.arange(start, start + len(part))

    def matrix(self, name: str) -> NDArray[np.float64]:
        """Any numeric column of the dataset."""
        values: NDArray[np.float64] = self._column(name)[self._position]
        values[self._position < 0] = np.nan
        return values

    def _column(self, name: str) -> NDArray[Any]:
        if name not in self._figures:
            self._figures[name] = self.rows[name].to_numpy(DAY if name == "date" else np.float64)
        return self._figures[name]

    def cells(self, days: NDArray[np.datetime64], columns: NDArray[np.intp]) -> NDArray[np.int32]:
        """Days x columns: the position of each one's row in the dataset; -1 with no row, or for a column of -1."""
        at = np.minimum(self.dates.searchsorted(days), len(self.dates) - 1)
        cells: NDArray[np.int32] = self._position[at].take(columns, axis=1)
        cells[self.dates[at] != days] = -1
        cells[:, columns < 0] = -1
        return cells

    def take(self, name: str, cells: NDArray[Any]) -> NDArray[np.float64]:
        """A numeric column's figures in those cells; NaN where there is no row."""
        return taken(self._column(name), cells)

    def dates_of(self, cells: NDArray[Any]) -> NDArray[np.datetime64]:
        return taken(self._column("date"), cells)

    @cached_property
    def close(self) -> NDArray[np.float64]:
        return self.matrix("close")

    @cached_property
    def latest(self) -> NDArray[np.int32]:
        """For each day and security, the index in `dates` of its last close so far; -1 before the first."""
        days = np.arange(len(self.dates), dtype=np.int32)[:, None]
        latest = np.where(self._position >= 0, days, np.int32(-1))
        for before, row in pairwise(latest):
            np.maximum(before, row, out=row)
        return latest

    def last_day_to(self, day: date) -> int:
        """The index of the last of `dates` on or before `day`; -1 if there is none."""
        return int(np.searchsorted(self.dates, np.datetime64(day), side="right")) - 1

    def last_cells(self, columns: Positions, days: date | NDArray[np.datetime64]) -> Positions:
        """The position of each column's last row on or before the day (one day, or one for each); -1 with none."""
        if not len(self.dates):
            return np.full(len(columns), -1)
        at = self.dates.searchsorted(np.asarray(days, dtype="datetime64[D]"), side="right") - 1
        last = self.latest[at, columns]
        return np.where((columns >= 0) & (at >= 0) & (last >= 0), self._position[last, columns], -1)

    def last_rows(self, ids: "pd.Index[str]", days: date | NDArray[np.datetime64]) -> pd.DataFrame:
        """The `date` and `close` of `last_cells`, by id; blank for a security with none."""
        cells = self.last_cells(self.ids.get_indexer(ids), days)
        return pd.DataFrame({"date": self.dates_of(cells), "close": self.take("close", cells)}, ids)
