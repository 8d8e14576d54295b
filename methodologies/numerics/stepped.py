"""Capping by prescribed steps, for methodologies that do not leave it to an optimiser."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.errors import CalculationError
from methodologies.numerics.capping import cap_weights
from methodologies.numerics.constraints import AT_LIMIT, ROUNDING, Concentration, Floats, stated
from methodologies.phrases import counted


class Held(IntEnum):
    FREE = 0
    CAPPED = 1
    CUT = 2
    FILLED = 3


class Stepped(NamedTuple):
    weights: Floats
    held: NDArray[np.int64]


def cap_in_steps(start: Floats, trigger: float, cap: float, large: Concentration, cut_to: float) -> Stepped:
    """`start` holds companies' fractions, with a total of 1. Of two that are equal, the earlier ranks first.

    If one is above `trigger`, `cap` binds all. Then, while the large ones total too much, the one that takes their
    running total past the limit falls to `cut_to`, and those below `cut_to` share its excess and stop there.
    """
    weights, held = start.copy(), np.full(len(start), Held.FREE, dtype=np.int64)
    if start.max() > trigger + AT_LIMIT:
        if len(start) * cap < 1 - ROUNDING:
            companies = counted(len(start), "company", "companies")
            raise CalculationError(f"The {stated(cap)} cap lets {companies} hold only {stated(len(start) * cap)}.")
        weights = cap_weights(start, caps=cap).weights
        held[weights >= cap - AT_LIMIT] = Held.CAPPED
    ranked = np.argsort(-start, kind="stable")
    while True:
        counting = ranked[weights[ranked] > large.above + AT_LIMIT]
        beyond = counting[weights[counting].cumsum() > large.total + AT_LIMIT]
        if not len(beyond):
            return Stepped(weights, held)
        excess, small = weights[beyond[0]] - cut_to, np.flatnonzero(weights < cut_to - ROUNDING)
        weights[beyond[0]], held[beyond[0]] = cut_to, Held.CUT
        total = weights[small].sum() + excess
        if (room := len(small) * cut_to - weights[small].sum()) < excess - ROUNDING:
            raise CalculationError(
                f"The {large.limit()} cannot be met: {stated(excess)} must move to companies under {stated(cut_to)}, "
                f"which have room for {stated(room)}."
            )
        weights[small] = total * cap_weights(weights[small], caps=max(cut_to / total, 1 / len(small))).weights
        held[small[weights[small] >= cut_to - AT_LIMIT]] = Held.FILLED
