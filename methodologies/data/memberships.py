"""Which list of a universe is in force."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.records import require_known
from methodologies.data.rows import Positions, Rows
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing


class DatedLists(NamedTuple):
    """A universe's lists, oldest first. `announced` is the day by which all of a list's rows were."""

    dates: NDArray[np.datetime64]
    announced: NDArray[np.datetime64]
    rows: list[Positions]


class Memberships(Mapping[str, pd.DataFrame]):
    """Each universe's rows. A list is the positions of its rows in the dataset, in the order of their securities."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        groups = rows.frame.groupby("universe").indices
        self._universes = {str(name): np.asarray(own) for name, own in sorted(groups.items())}
        self._lists: dict[str, DatedLists] = {}

    def __getitem__(self, universe: str) -> pd.DataFrame:
        return self.rows.frame.take(self._universes[universe])

    def __contains__(self, universe: object) -> bool:
        return universe in self._universes

    def __iter__(self) -> Iterator[str]:
        return iter(self._universes)

    def __len__(self) -> int:
        return len(self._universes)

    def first_day(self, universe: str) -> date:
        day: date = self.lists(universe).dates[0].astype("datetime64[D]").item()
        return day

    def in_force(self, universe: str, day: date, known_on: date) -> Positions:
        """At the open of `day`. A list is known once all its rows are announced."""
        dates, announced, lists = self.lists(universe)
        usable = np.flatnonzero((dates <= np.datetime64(day)) & ~(announced > np.datetime64(known_on)))
        if not len(usable):
            first = pd.Timestamp(dates[0]).date()
            late = f", but none is announced by {known_on}" if first <= day else ""
            raise DataError(f"memberships has no list of {universe} for {day}; the first is dated {first}{late}.")
        rows: Positions = lists[usable[-1]]
        if self.rows.security[rows[0]] < 0:
            require_known(self.rows.frame.take(np.sort(rows)), self.rows.register.ids)
        return rows

    def lists(self, universe: str) -> DatedLists:
        if universe in self._lists:
            return self._lists[universe]
        if universe not in self._universes:
            names = list(self)
            hint = did_you_mean(universe, names) or f" It has {listing(names, most=8) or 'no rows'}."
            raise DataError(f"memberships has no universe {universe!r}.{hint}")
        own = self._universes[universe]
        own = own[np.lexsort((self.rows.security[own], self.rows["date"][own]))]
        dates, starts = np.unique(self.rows["date"][own], return_index=True)
        self._lists[universe] = DatedLists(
            dates,
            np.fmax.reduceat(self.rows["announced"][own], starts),
            np.split(own, starts[1:]),
        )
        return self._lists[universe]
