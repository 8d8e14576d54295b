"""The lists of one or more universes, joined."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.data.citations import cite_row
from methodologies.data.market import Market
from methodologies.levels.errors import LevelError
from methodologies.levels.timeline import NEVER, Floats, Ints, day_numbers, locate, to_date


class Members(NamedTuple):
    """Sorted columns, with their factors, their positions among the membership rows, and whose list each is on."""

    day: int
    columns: Ints
    factor: Floats
    rows: Ints
    lists: NDArray[np.int16]


class Lists:
    """`days` are those on which a list changes. A security on several lists has its factor from the first."""

    def __init__(self, market: Market, universes: tuple[str, ...]) -> None:
        self._table = market.memberships.rows
        self._lists = [(day_numbers(each.dates), each.rows) for each in map(market.memberships.lists, universes)]
        # Position -1 picks the blank that is appended.
        self.names = np.array([*universes, ""], dtype=object)
        self.days: Ints = np.unique(np.concatenate([days for days, _ in self._lists]))
        nobody = np.empty(0, np.int64)
        self._members = {NEVER: Members(NEVER, nobody, np.empty(0), nobody, np.empty(0, np.int16))}

    def ever_listed(self) -> Ints:
        columns = self._table.security[np.concatenate([rows for _, lists in self._lists for rows in lists])]
        return np.flatnonzero(np.bincount(columns[columns >= 0]))

    def on(self, day: int) -> Members:
        """In force at the open of `day`; empty before the first list."""
        at = self.days.searchsorted(day, side="right")
        dated = int(self.days[at - 1]) if at else NEVER
        if dated not in self._members:
            self._members[dated] = self._joined(dated)
        return self._members[dated]

    def which(self, columns: Ints, day: int) -> Ints:
        """The position in `universes` of the first list that has each security at the open of `day`; -1 with none."""
        members, found = self.on(day), np.full(len(columns), -1)
        at, listed = locate(members.columns, columns)
        found[listed] = members.lists[at]
        return found

    def _joined(self, day: int) -> Members:
        latest = (int(days.searchsorted(day, side="right")) - 1 for days, _ in self._lists)
        spans = {number: self._lists[number][1][at] for number, at in enumerate(latest) if at >= 0}
        rows = np.concatenate(list(spans.values()))
        columns, first = np.unique(self._table.security[rows], return_index=True)
        rows, lists = rows[first], np.array(list(spans), np.int16).repeat([len(each) for each in spans.values()])[first]
        if columns[0] < 0:
            name = self._table.frame["security_id"].iloc[rows[0]]
            message = f"{self.source(rows[0])}: {name}, listed from {to_date(day)}, is not in securities."
            raise LevelError(message, name, to_date(day))
        return Members(day, columns, self._table["factor"][rows], rows, lists)

    def source(self, row: int) -> str:
        return cite_row(self._table.frame.iloc[row])
