"""Capped weights that reach a minimum weighted average beta."""

import numpy as np

from methodologies.numerics.constraints import Floats
from methodologies.numerics.linear import dot

_SLACK = 1e-12


def _spread(weights: Floats, total: float, cap: float) -> Floats:
    """`total` in proportion to the weights, with the excess over the cap passed on pro rata."""
    descending = np.sort(weights)[::-1]
    # The scale if the k largest are capped. It rises with k for as long as the next name is over the cap.
    scales = (total - cap * np.arange(len(weights))) / np.cumsum(descending[::-1])[::-1]
    spread: Floats = np.minimum(weights * scales.max(), cap)
    return spread


def with_beta(weights: Floats, beta: Floats, target: float, cap: float) -> Floats | None:
    """Positive weights under the cap whose beta is at least the target, or None if this method gives none.

    If capping alone falls short, names with a beta at or above the target are scaled up by one factor, as far as the
    cap lets each, and the others down by another, until the target is met exactly. `cap` x names must reach 1.
    """
    capped, high = _spread(weights, 1.0, cap), beta >= target
    if dot(capped, beta) >= target - _SLACK:
        return capped
    if not high.any():
        return None

    def tilted(share: float) -> Floats:
        result = np.empty(len(weights))
        result[high], result[~high] = _spread(weights[high], share, cap), _spread(weights[~high], 1 - share, cap)
        return result

    low_end, high_end = float(capped[high].sum()), min(1.0, cap * int(high.sum()))
    # The others must keep some weight, so a target that takes all of it is out of reach.
    if dot(tilted(high_end), beta) < target + (_SLACK if high_end > 1 - _SLACK else -_SLACK):
        return None
    while low_end < (middle := (low_end + high_end) / 2) < high_end:
        low_end, high_end = (middle, high_end) if dot(tilted(middle), beta) < target else (low_end, middle)
    return tilted(high_end)
