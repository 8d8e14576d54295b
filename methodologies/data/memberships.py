"""Which list of a universe is in force."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.records import require_known
from methodologies.data.rows import Positions, Rows
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing


class Memberships:
    """A list is the positions of its rows in the dataset, in the order of their securities."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._universes = rows.frame.groupby("universe").indices
        self._lists: dict[str, tuple[NDArray[np.datetime64], NDArray[np.datetime64], list[Positions]]] = {}

    def in_force(self, universe: str, day: date, known_on: date) -> Positions:
        """At the open of `day`. A list is known once all its rows are announced."""
        dates, announced, lists = self._lists.get(universe) or self._sorted(universe)
        usable = np.flatnonzero((dates <= np.datetime64(day)) & ~(announced > np.datetime64(known_on)))
        if not len(usable):
            first = pd.Timestamp(dates[0]).date()
            raise DataError(f"memberships has no list of {universe} for {day}; the first is dated {first}.")
        rows: Positions = lists[usable[-1]]
        if self.rows.security[rows[0]] < 0:
            require_known(self.rows.frame.take(np.sort(rows)), self.rows.register.ids)
        return rows

    def _sorted(self, universe: str) -> tuple[NDArray[np.datetime64], NDArray[np.datetime64], list[Positions]]:
        if universe not in self._universes:
            names = sorted(map(str, self._universes))
            hint = did_you_mean(universe, names) or f" It has {listing(names, most=8) or 'no rows'}."
            raise DataError(f"memberships has no universe {universe!r}.{hint}")
        own = np.asarray(self._universes[universe])
        own = own[np.lexsort((self.rows.security[own], self.rows["date"][own]))]
        dates, starts = np.unique(self.rows["date"][own], return_index=True)
        self._lists[universe] = (
            dates,
            np.fmax.reduceat(self.rows["announced"][own], starts),
            np.split(own, starts[1:]),
        )
        return self._lists[universe]
