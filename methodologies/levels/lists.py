"""The lists of one or more universes, joined."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.data.records import cite_row
from methodologies.errors import DataError
from methodologies.levels.errors import LevelError
from methodologies.levels.timeline import NEVER, Floats, Ints, day_numbers, locate, to_date
from methodologies.phrases import did_you_mean


class Members(NamedTuple):
    """Sorted columns, with their membership factors and their positions among the membership rows."""

    day: int
    columns: Ints
    factor: Floats
    rows: Ints


class Lists:
    """`days` are those on which a list changes. A security on several lists has its factor from the first."""

    def __init__(self, market: Market, ids: "pd.Index[str]", universes: tuple[str, ...]) -> None:
        for name in universes:
            if name not in market.universes:
                raise DataError(f"memberships has no universe {name!r}.{did_you_mean(name, market.universes)}")
        parts = [market.universes[name].sort_values("date", kind="stable") for name in universes]
        self._rows = pd.concat(parts)
        self._dated = [day_numbers(part["date"]) for part in parts]
        # Position -1 picks the blank that is appended.
        self.names = np.array([*universes, ""], dtype=object)
        self._list = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        self._factor = self._rows["factor"].to_numpy(np.float64)
        self.columns: Ints = ids.get_indexer(pd.Index(self._rows["security_id"])).astype(np.int64)
        self.days: Ints = np.unique(np.concatenate(self._dated))
        self._members = {NEVER: Members(NEVER, self.columns[:0], self._factor[:0], self.columns[:0])}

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
        found[listed] = self._list[members.rows[at]]
        return found

    def _joined(self, day: int) -> Members:
        spans, offset = [], 0
        for days in self._dated:
            if end := int(days.searchsorted(day, side="right")):
                spans.append(offset + np.arange(days.searchsorted(days[end - 1]), end))
            offset += len(days)
        rows = np.concatenate(spans)
        columns, first = np.unique(self.columns[rows], return_index=True)
        rows = rows[first]
        if columns[0] < 0:
            name = self._rows["security_id"].iloc[rows[0]]
            message = f"{self.source(rows[0])}: {name}, listed from {to_date(day)}, is not in securities."
            raise LevelError(message, name, to_date(day))
        return Members(day, columns, self._factor[rows], rows)

    def source(self, row: int) -> str:
        return cite_row(self._rows.iloc[row])
