"""Choosing ranked companies until they cover a target share of a group."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# Shares that differ by less than this are equal; it keeps rounding from deciding a case that sits on a limit.
_TOLERANCE = 1e-12


class Coverage(NamedTuple):
    """`step` is 1, 2 or 3 for the step that took a company, 0 if none did. `stop` is where step 3 ended, or -1.

    `above` is the share of all the companies ranked higher, and `before` the share already taken when a company was
    last considered (NaN if it never was).
    """

    step: NDArray[np.int64]
    above: NDArray[np.float64]
    before: NDArray[np.float64]
    stop: int


def select_to_coverage(
    shares: NDArray[np.float64], current: NDArray[np.bool_], core: float, target: float, buffer: float
) -> Coverage:
    """`shares` are fractions of the group, best rank first.

    Step 1 takes all with `above` under `core`. Step 2 adds current companies with `above` under `buffer`, and step 3
    any others; each ends at the first that would leave the total farther from `target`. Equally far is not farther.
    """
    above = np.concatenate([[0.0], np.cumsum(shares)])[:-1]
    step = np.where(above < core - _TOLERANCE, 1, 0)
    before = np.where(step == 1, above, np.nan)
    total, stop = float(shares[step == 1].sum()), -1
    for number, candidates in ((2, current & (above < buffer - _TOLERANCE)), (3, np.ones_like(current))):
        stop = -1
        for i in np.flatnonzero(candidates & (step == 0)):
            before[i] = total
            if abs(total + shares[i] - target) > abs(total - target) + _TOLERANCE:
                stop = int(i)
                break
            step[i], total = number, total + shares[i]
    return Coverage(step, above, before, stop)
