"""Ranks within groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def count_at_or_below(
    values: NDArray[np.float64], groups: NDArray[Any], peer_values: NDArray[np.float64], peer_groups: NDArray[Any]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each value, how many peers of its group are at or below it, and how many peers the group has. No NaNs."""
    at_or_below, total = np.zeros((2, len(values)), dtype=np.int64)
    for group in set(groups):
        own, ordered = groups == group, np.sort(peer_values[peer_groups == group])
        at_or_below[own] = np.searchsorted(ordered, values[own], side="right")
        total[own] = len(ordered)
    return at_or_below, total
