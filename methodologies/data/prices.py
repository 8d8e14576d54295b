"""Prices as dates x securities matrices."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.cells import DAY


class Prices:
    """Closes as traded. `dates` are the days on which anything has a close; a gap is NaN."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._rows = rows
        at, dates = pd.factorize(rows["date"], sort=True)
        column, ids = pd.factorize(rows["security_id"], sort=True)
        self.dates: NDArray[np.datetime64] = np.asarray(dates, dtype="datetime64[D]")
        self.ids: pd.Index[str] = pd.Index(ids.astype("str"))
        self._position = np.full((len(dates), len(ids)), -1, dtype=np.int32)
        self._position[at, column] = np.arange(len(rows), dtype=np.int32)

    def matrix(self, name: str) -> NDArray[np.float64]:
        """Any numeric column of the dataset."""
        # Position -1 picks the NaN that is appended.
        return np.append(self._rows[name].to_numpy(np.float64), np.nan)[self._position]

    def cells(self, days: NDArray[np.datetime64], columns: NDArray[np.intp]) -> NDArray[np.int32]:
        """Days x columns: the position of each one's row in the dataset; -1 with no row, or for a column of -1."""
        at = np.minimum(self.dates.searchsorted(days), len(self.dates) - 1)
        cells: NDArray[np.int32] = self._position[at].take(columns, axis=1)
        cells[self.dates[at] != days] = -1
        cells[:, columns < 0] = -1
        return cells

    def take(self, name: str, cells: NDArray[np.int32]) -> NDArray[np.float64]:
        """A numeric column's figures in those cells; NaN where there is no row."""
        return np.where(cells < 0, np.nan, self._rows[name].to_numpy(np.float64).take(cells))

    @cached_property
    def close(self) -> NDArray[np.float64]:
        return self.matrix("close")

    @cached_property
    def latest(self) -> NDArray[np.int32]:
        """For each day and security, the index in `dates` of its last close so far; -1 before the first."""
        days = np.arange(len(self.dates), dtype=np.int32)[:, None]
        return np.maximum.accumulate(np.where(self._position >= 0, days, np.int32(-1)), axis=0)

    def last_day_to(self, day: date) -> int:
        """The index of the last of `dates` on or before `day`; -1 if there is none."""
        return int(np.searchsorted(self.dates, np.datetime64(day), side="right")) - 1

    def last_rows(self, ids: "pd.Index[str]", days: date | NDArray[np.datetime64]) -> pd.DataFrame:
        """Each security's last row on or before the day (one day, or one for each id); blank if it has none."""
        at = np.searchsorted(self.dates, np.asarray(days, dtype="datetime64[D]"), side="right") - 1
        at = np.broadcast_to(at, len(ids))
        column = self.ids.get_indexer(ids)
        position = np.full(len(ids), -1)
        listed = (column >= 0) & (at >= 0)
        last = self.latest[at[listed], column[listed]]
        position[listed] = np.where(last >= 0, self._position[last, column[listed]], -1)
        found = np.flatnonzero(position >= 0)
        rows = self._rows.iloc[position[found]][["date", "close", "source", "row"]].set_axis(found)
        return rows.reindex(range(len(ids))).astype({"date": DAY}).set_axis(ids)
