"""Group targets that a group has too few names to reach."""

import numpy as np

from methodologies.numerics.constraints import Floats


def shared_equally(targets: Floats, capacities: Floats) -> Floats:
    """Targets cut to their capacities, with what is cut passed in equal amounts to the groups that have room.

    If the capacities total less than the targets, every group is full and the result totals less too.
    """
    full = np.zeros(len(targets), dtype=bool)
    while not full.all():
        extra = (targets[full] - capacities[full]).sum() / (~full).sum()
        overflowing = ~full & (targets + extra > capacities)
        if not overflowing.any():
            return np.where(full, capacities, targets + extra)
        full |= overflowing
    return capacities
