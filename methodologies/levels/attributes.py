"""A security's currency, domicile or exchange on any day."""

import numpy as np
import pandas as pd

from methodologies.levels.timeline import NEVER, Ints, Timeline, day_numbers


class Attribute:
    """One column of `securities`, as positions in `names`. A security's earliest row also holds before its date."""

    def __init__(self, rows: pd.DataFrame, columns: Ints, name: str) -> None:
        codes, names = pd.factorize(rows[name], sort=True)
        self.names = [str(each) for each in names]
        days = day_numbers(rows["date"])
        order = np.lexsort((days, columns))
        earliest = order[np.unique(columns[order], return_index=True)[1]]
        days[earliest] = NEVER
        self._first: Ints = codes[earliest].astype(np.int64)
        self._varies = np.zeros(len(earliest), dtype=bool)
        self._varies[columns[codes != self._first[columns]]] = True
        self._rows = Timeline(columns, days, code=codes)
        self.change_days: Ints = np.unique(days[self._varies[columns] & (days != NEVER)])

    def each(self, columns: Ints, days: Ints | int) -> Ints:
        """On one day, or on one day for each security."""
        if not self._varies[columns].any():
            return np.broadcast_arrays(self._first[columns], days)[0]
        return self._rows["code"][self._rows.find(columns, days)].astype(np.int64)

    def over(self, columns: Ints, days: Ints) -> Ints:
        """Days x securities, or a single row if none of them ever changes."""
        codes, varies = self._first[columns][None, :], self._varies[columns]
        if varies.any():
            codes = codes.repeat(len(days), axis=0)
            codes[:, varies] = self.each(columns[varies][None, :], days[:, None])
        return codes
