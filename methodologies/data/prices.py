"""Prices as dates x securities matrices, which take half the memory of a row each."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from methodologies.data.arrays import among
from methodologies.data.cells import DAY
from methodologies.data.citations import Citations, cite_origins
from methodologies.data.reading import limits
from methodologies.data.rows import Positions, taken

# Tens of millions of rows are placed in parts, so that their codes do not double the memory.
_ROWS_AT_ONCE = 2**21
# Prices that are already stored must open wherever the memory can hold them.
_JOINED_ROOM = 6
_FIGURES = ("close", "volume", "value_traded")

_Days = NDArray[np.datetime64]


class Prices:
    """Closes as traded. `dates` are the days on which anything has a close; a gap is NaN.

    A cell is a position in a flattened matrix, and -1 stands for no row. `sources` names the files of the rows.
    """

    dates: _Days
    ids: "pd.Index[str]"
    sources: list[str]
    _grids: dict[str, NDArray[Any]]

    def __init__(self, rows: pd.DataFrame) -> None:
        dates = pd.Index(rows["date"].unique()).sort_values()
        ids = pd.Index(rows["security_id"].unique().astype("str")).sort_values()
        limits.check_price_cells("prices", len(dates), len(ids), len(rows))
        self.dates, self.ids, self.sources = np.asarray(dates, dtype="datetime64[D]"), ids, []
        given = [name for name in _FIGURES if name == "close" or (name in rows and rows[name].notna().any())]
        columns = {name: rows[name].to_numpy(np.float64) for name in given}
        if "source" in rows:
            self.sources = rows["source"].cat.categories.tolist()
            columns |= {"source": rows["source"].cat.codes.to_numpy(), "row": rows["row"].to_numpy(np.int32)}
        self._grids = {name: _blank(self.shape, values.dtype) for name, values in columns.items()}
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            (at, days), (column, names) = (pd.factorize(rows[name].iloc[part]) for name in ("date", "security_id"))
            cells = (dates.get_indexer(days) * len(ids))[at] + ids.get_indexer(names.astype("str"))[column]
            for name, values in columns.items():
                self._grids[name].reshape(-1)[cells] = values[part]

    @classmethod
    def _of(cls, dates: _Days, ids: "pd.Index[str]", sources: list[str], grids: dict[str, NDArray[Any]]) -> Self:
        prices = cls.__new__(cls)
        prices.dates, prices.ids, prices.sources, prices._grids = dates, ids, sources, grids
        return prices

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One or more spans of days, in order, as the prices that all their rows would give."""
        priced = [np.flatnonzero(~np.isnan(part.close).all(axis=0)) for part in parts]
        names = [part.ids[own] for part, own in zip(parts, priced, strict=True)]
        ids = names[0].append(names[1:]).unique().sort_values()
        sources = list(dict.fromkeys(name for part in parts for name in part.sources))
        types = {name: grid.dtype for part in parts for name, grid in part._grids.items()}
        types["source"] = np.min_scalar_type(len(sources))
        dates, start = np.concatenate([part.dates for part in parts]), 0
        if len(dates) * len(ids) > _JOINED_ROOM * limits.FREE_PRICE_CELLS:
            count = sum(int(np.isfinite(part.close).sum()) for part in parts)
            limits.check_price_cells("The prices of all imports together", len(dates), len(ids), count)
        grids = {name: np.empty((len(dates), len(ids)), kind) for name, kind in types.items()}
        for part, own, own_ids in zip(parts, priced, names, strict=True):
            rows, picks = slice(start, start := start + len(part.dates)), np.full(len(ids), -1)
            picks[ids.get_indexer(own_ids)] = own
            codes = pd.Index(sources).get_indexer(pd.Index(part.sources))
            for name, grid in grids.items():
                _fill(grid[rows], codes[part._grids[name]] if name == "source" else part._grids.get(name), picks)
        return cls._of(dates, ids, sources, grids)

    def between(self, first: date, last: date) -> Self:
        """Those days, both included, without a copy. It keeps the ids that have no close in them."""
        rows = slice(self.dates.searchsorted(np.datetime64(first)), self.last_day_to(last) + 1)
        grids = {name: grid[rows] for name, grid in self._grids.items()}
        part = self._of(self.dates[rows], self.ids, self.sources, grids)
        if rows.start == 0:
            part.latest = self.latest[rows]
        return part

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.dates), len(self.ids)

    @property
    def close(self) -> NDArray[np.float64]:
        return self._grids["close"]

    def rows(self, ids: Iterable[str] | None = None) -> pd.DataFrame:
        """The dataset's own columns, by date, for those securities or for all."""
        cells = self.cells(self.dates, np.flatnonzero(among(self.ids, self.ids if ids is None else ids)))
        cells = cells[cells >= 0]
        keys = {"date": self.dates_of(cells), "security_id": self.ids.take(cells % len(self.ids))}
        return pd.DataFrame(keys | {name: self.take(name, cells) for name in _FIGURES})

    def cells(self, days: _Days, columns: Positions) -> Positions:
        """Days x columns; -1 with no row, or for a column of -1."""
        at = np.minimum(self.dates.searchsorted(days), len(self.dates) - 1)
        cells: Positions = at[:, None] * len(self.ids) + columns
        cells[np.isnan(self.close.take(cells))] = -1
        cells[self.dates[at] != days] = -1
        cells[:, columns < 0] = -1
        return cells

    def take(self, name: str, cells: Positions) -> NDArray[np.float64]:
        """A figure in those cells; NaN where there is no row."""
        return taken(self._grids[name].reshape(-1), cells) if name in self._grids else np.full(cells.shape, np.nan)

    def dates_of(self, cells: Positions) -> _Days:
        return taken(self.dates.astype(DAY), cells // max(len(self.ids), 1))

    def origins(self, cells: Positions) -> tuple[list[str], NDArray[np.int32]]:
        """The file and the row number of each cell."""
        return [self.sources[code] for code in self._grids["source"].take(cells)], self._grids["row"].take(cells)

    def cite(self, cells: Positions) -> Citations:
        """`prices.csv, row 12` for each cell; empty at -1."""
        codes = pa.array(self.take("source", cells), pa.int32(), from_pandas=True)
        return cite_origins(pa.array(self.sources, pa.string()).take(codes), self.take("row", cells))

    @cached_property
    def latest(self) -> NDArray[np.signedinteger]:
        """For each day and security, the index in `dates` of its last close so far; -1 before the first."""
        kind = np.int16 if len(self.dates) < 2**15 else np.int32
        latest: NDArray[np.signedinteger] = np.where(
            np.isnan(self.close), kind(-1), np.arange(len(self.dates), dtype=kind)[:, None]
        )
        for before, row in pairwise(latest):
            np.maximum(before, row, out=row)
        return latest

    def last_day_to(self, day: date) -> int:
        """The index of the last of `dates` on or before `day`; -1 if there is none."""
        return int(np.searchsorted(self.dates, np.datetime64(day), side="right")) - 1

    def last_cells(self, columns: Positions, days: date | _Days) -> Positions:
        """The cell of each column's last row on or before the day (one day, or one for each); -1 with none."""
        if not len(self.dates):
            return np.full(len(columns), -1)
        at = self.dates.searchsorted(np.asarray(days, dtype="datetime64[D]"), side="right") - 1
        last = self.latest[at, columns].astype(np.intp)
        return np.where((columns >= 0) & (at >= 0) & (last >= 0), last * len(self.ids) + columns, -1)

    def last_rows(self, ids: "pd.Index[str]", days: date | _Days) -> pd.DataFrame:
        """The `date` and `close` of `last_cells`, by id; blank for a security with none."""
        cells = self.last_cells(self.ids.get_indexer(ids), days)
        return pd.DataFrame({"date": self.dates_of(cells), "close": self.take("close", cells)}, ids)


def _blank(shape: tuple[int, int], kind: np.dtype[Any]) -> NDArray[Any]:
    return np.full(shape, np.nan if kind.kind == "f" else 0, kind)


def _fill(grid: NDArray[Any], part: NDArray[Any] | None, picks: Positions) -> None:
    """Each column of `grid` is the picked column of `part`, or blank for -1."""
    if part is None:
        grid[:] = np.nan
        return
    part.astype(grid.dtype, copy=False).take(picks, axis=1, out=grid, mode="clip")
    grid[:, picks < 0] = np.nan if grid.dtype.kind == "f" else 0
