"""From raw figures to factor scores. NaN is missing: it stays so, and counts in no statistic.

Given a `sample`, only those values set the limits, the mean and the deviation, which then apply to all.
"""

import math

import numpy as np
from numpy.typing import NDArray

from methodologies.numerics.constraints import Floats


def winsorised(values: Floats, tail_pct: float, sample: NDArray[np.bool_] | bool = True) -> Floats:
    """Clipped to the most extreme values whose percentile rank, (rank - 1) / (N - 1), is in neither tail.

    With so few values that none has such a rank, nothing is clipped.
    """
    ordered = np.sort(values[~np.isnan(values) & sample])
    cut = math.ceil(tail_pct * (len(ordered) - 1) / 100 - 1e-9)
    if 2 * cut >= len(ordered):
        return values
    clipped: Floats = np.clip(values, ordered[cut], ordered[-1 - cut])
    return clipped


def standardised(values: Floats, sample: NDArray[np.bool_] | bool = True) -> Floats:
    """Z-scores on the sample deviation. If all values are equal, each is at the mean and scores zero."""
    known = values[~np.isnan(values) & sample]
    if not len(known):
        return np.full(len(values), np.nan)
    if known.min() == known.max():
        return values * 0.0
    z: Floats = (values - known.mean()) / known.std(ddof=1)
    return z


def factor_score(z: Floats) -> Floats:
    """1 + z above zero, and 1 / (1 - z) below it: always positive, and in the order of z."""
    return np.where(z > 0, 1 + z, 1 / (1 + np.abs(z)))
