"""Ranks, and selection from them with a buffer for current constituents."""

import math
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Pick(IntEnum):
    NOT = 0
    AUTOMATIC = 1
    BUFFER = 2
    FILL = 3


def best_first(*keys: NDArray[Any]) -> NDArray[np.intp]:
    """Positions from the highest first key down. Later keys break ties, and then the lower position. NaN is last."""
    figures = [-np.asarray(key, dtype=np.float64) for key in keys]
    # Each key costs a whole sort, and one that is the same for all decides nothing.
    deciding = [each for each in figures[:-1] if len(each) and not (each == each[0]).all()] + figures[-1:]
    order = np.argsort(deciding[0])
    ranked = deciding[0][order]
    return order if (ranked[1:] > ranked[:-1]).all() else np.lexsort(deciding[::-1])


def count_for(pct: float, total: int) -> int:
    """A percentage of a count, rounded up."""
    return math.ceil(pct * total / 100 - 1e-9)


def ranks_within(pct: float, total: int) -> int:
    """The last rank that is within the top percentage of a count."""
    return math.floor(pct * total / 100 + 1e-9)


def pick(current: NDArray[np.bool_], target: int, automatic: int, buffer: int) -> NDArray[np.int64]:
    """Of candidates in rank order: all to rank `automatic`, current ones to rank `buffer`, then the best others.

    No step goes past `target` names.
    """
    picks = np.zeros(len(current), dtype=np.int64)
    picks[: min(automatic, target)] = Pick.AUTOMATIC.value
    # NumPy takes far longer to compare with a member of an enumeration than with its value.
    held = np.flatnonzero(current[:buffer] & (picks[:buffer] == Pick.NOT.value))
    picks[held[: target - np.count_nonzero(picks)]] = Pick.BUFFER.value
    picks[np.flatnonzero(picks == Pick.NOT.value)[: target - np.count_nonzero(picks)]] = Pick.FILL.value
    return picks
