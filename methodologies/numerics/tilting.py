"""Scores out of 100, turned into multipliers of weight."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.numerics.constraints import Floats
from methodologies.numerics.factor_scores import factor_score


class Tilts(NamedTuple):
    """`quantile` is NaN for a company with no score. `deviation` is 0 unless two scores differ."""

    quantile: Floats
    mean: float
    deviation: float
    z: Floats
    tilt: Floats


def tilts(scores: Floats, groups: NDArray[np.object_], clamp: float) -> Tilts:
    """One entry per company. Scores are held `clamp` inside 0 and 100, where the inverse normal is infinite.

    A company with no score takes the lowest z-score of its group, or 0 if the group has none. If no two scores
    differ, every z-score is 0.
    """
    scored = ~np.isnan(scores)
    known = np.array([NormalDist().inv_cdf(p) for p in np.clip(scores[scored], clamp, 100 - clamp) / 100])
    quantile, z = np.full(len(scores), np.nan), np.zeros(len(scores))
    quantile[scored] = known
    mean, deviation = math.fsum(known) / len(known) if len(known) else math.nan, 0.0
    if len(set(known)) > 1:
        deviation = math.sqrt(math.fsum((known - mean) ** 2) / (len(known) - 1))
        z[scored] = (known - mean) / deviation
    for group in set(groups[~scored]) & set(groups[scored]):
        z[~scored & (groups == group)] = z[scored & (groups == group)].min()
    return Tilts(quantile, mean, deviation, z, factor_score(z))
