"""What the capping solver is asked to satisfy, and how it says that it cannot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.errors import CalculationError
from methodologies.phrases import counted, listing, number

Floats = NDArray[np.float64]
Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]

AT_LIMIT = 1e-9
"""A weight this close to a limit is at it, not beyond it."""
ROUNDING = 1e-12
"""The solver lets a limit be passed by no more than this."""


def stated(fraction: float) -> str:
    """A limit as a definition would give it: `4.5%`."""
    return f"{number(round(fraction * 100, 6))}%"


@dataclass(frozen=True, eq=False)
class Group:
    """Limits on the total weight of the names at `members`. A target has `floor` equal to `cap`."""

    name: str
    members: Positions
    floor: float = -math.inf
    cap: float = math.inf

    def limit(self, at_cap: bool) -> str:
        kind = "target" if self.floor == self.cap else "cap" if at_cap else "floor"
        return f"{stated(self.cap if at_cap else self.floor)} {kind} on {self.name}"


class Concentration(NamedTuple):
    """The weights strictly `above` one fraction may `total` at most another."""

    above: float
    total: float

    def limit(self) -> str:
        return f"{stated(self.total)} limit on weights above {stated(self.above)}"


class Prices(NamedTuple):
    """Lagrange multipliers of the total and the groups; positive for a cap and negative for a floor.

    Every allowed `w` has `by_name @ w <= budget`.
    """

    by_name: Floats
    by_group: Floats
    budget: float


class InfeasibleError(CalculationError):
    """No weights keep these limits together: the caps of `capped`, the floors of `floored`, and `others`."""

    def __init__(self, message: str, capped: Positions, floored: Positions, others: Sequence[str]) -> None:
        super().__init__(message)
        self.capped, self.floored, self.others = capped, floored, tuple(others)

    @classmethod
    def among(
        cls, capped: Positions, floored: Positions, others: Sequence[str], floors: Floats, caps: Floats
    ) -> "InfeasibleError":
        floored = floored[floors[floored] > 0]
        limits = [
            f"the {kind} of {counted(len(names), 'name')} ({stated(math.fsum(bounds[names]))} in all)"
            for kind, names, bounds in (("caps", capped, caps), ("floors", floored, floors))
            if len(names)
        ]
        return cls(f"These limits cannot be met together: {listing([*limits, *others])}.", capped, floored, others)
