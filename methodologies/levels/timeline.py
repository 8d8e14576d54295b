"""Days as whole numbers, and dated rows that arrays of days can look up."""

from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NEVER = -(2**19)
"""Earlier than any day."""
_SPAN = 2**23
_EPOCH = date(1970, 1, 1)


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH.toordinal()


def to_date(number: Any) -> date:
    return _EPOCH + timedelta(int(number))


def day_numbers(dates: Any) -> Ints:
    """A blank date becomes NEVER."""
    return np.maximum(np.asarray(dates, dtype="datetime64[D]").astype(np.int64), NEVER)


class Timeline:
    """Rows that each hold for one subject from their day on. Of two on one day, the later row holds."""

    def __init__(self, subjects: Any, days: Ints, **columns: Any) -> None:
        keys = np.asarray(subjects, dtype=np.int64) * _SPAN + days
        order = np.argsort(keys, kind="stable")
        self._keys = keys[order]
        # Position -1 picks the blank that is appended.
        self.subjects: Ints = np.append(np.asarray(subjects, dtype=np.int64)[order], -2)
        self.days: Ints = np.append(days[order], NEVER)
        self._columns = {name: np.append(np.asarray(values, float)[order], np.nan) for name, values in columns.items()}

    def __getitem__(self, name: str) -> Floats:
        return self._columns[name]

    def count(self, subjects: Any, days: Any) -> Ints:
        """The position just after each subject's rows up to that day, so that two counts bound a slice."""
        return np.asarray(self._keys.searchsorted(subjects * _SPAN + days, side="right"))

    def find(self, subjects: Any, days: Any) -> Ints:
        """The position of the row in force; -1, where columns are NaN and the day is NEVER, if there is none."""
        at = self.count(subjects, days) - 1
        return np.where(self.subjects[at] == subjects, at, -1)


def locate(sorted_values: Ints, wanted: Ints) -> tuple[Ints, Flags]:
    """The positions of those wanted values that are present, and which they are."""
    if not len(sorted_values):
        return wanted[:0], np.zeros(len(wanted), dtype=bool)
    if len(wanted) == len(sorted_values) and (wanted == sorted_values).all():
        return np.arange(len(wanted)), np.ones(len(wanted), dtype=bool)
    at = np.minimum(sorted_values.searchsorted(wanted), len(sorted_values) - 1)
    found = sorted_values[at] == wanted
    return at[found], found


def total(values: Floats) -> Floats:
    """Sums along the last axis from left to right, so that the digits depend on no array's shape or machine."""
    return np.cumsum(values, axis=-1)[..., -1] if values.shape[-1] else np.zeros(values.shape[:-1])
