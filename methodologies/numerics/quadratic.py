"""Weights under any linear limits, as a quadratic programme for PIQP.

1. `optimum` states the limits as rows of a sparse matrix and solves, with no time limit.
2. An interior-point answer is never exactly at a bound, so `_settled` puts it there and rounds it.
3. Where PIQP finds no answer, `feasible_weights` asks HiGHS, which can prove that there is none.
"""

import importlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import AT_LIMIT, Floats, Positions
from methodologies.numerics.linear import dot, row_totals

# `import piqp` chooses a build by the processor, and the builds differ in their last bits. This one runs on all.
_PLAIN_BUILD = "piqp.piqp_python"
_UNITS = 10**12
"""Weights are rounded to whole parts in this many."""
_AT_BOUND = 1e-10


@dataclass(frozen=True, eq=False)
class Bound:
    """A cap on each weight or, if not `is_cap`, a floor under it."""

    name: str
    levels: Floats
    is_cap: bool

    def slack(self, weights: Floats) -> float:
        return float((self.levels - weights if self.is_cap else weights - self.levels).min())


@dataclass(frozen=True, eq=False)
class Total:
    """Limits on the sum of the weights at `members`, each times its value."""

    name: str
    members: Positions
    values: Floats
    floor: float = -math.inf
    cap: float = math.inf

    def of(self, weights: Floats) -> float:
        return dot(weights[self.members], self.values)

    @property
    def scale(self) -> float:
        return float(np.abs(self.values).max(initial=0)) or 1.0

    def slack(self, weights: Floats) -> float:
        total = self.of(weights)
        return min(self.cap - total, total - self.floor) / self.scale


@dataclass(frozen=True, eq=False)
class Turnover:
    """A cap on the weight bought, which equals the weight sold. `held` totals less than 1 if some holdings must go."""

    name: str
    held: Floats
    cap: float

    def of(self, weights: Floats) -> float:
        return float(np.maximum(weights - self.held, 0).sum())

    def slack(self, weights: Floats) -> float:
        return self.cap - self.of(weights)


Limit = Bound | Total | Turnover


class Objective(NamedTuple):
    """The sum of `curvature` x (w - `centre`)^2, and of the squares of `exposures` x w - `offsets`."""

    centre: Floats
    curvature: Floats
    exposures: Floats
    offsets: Floats

    @classmethod
    def least_change(cls, start: Floats) -> "Objective":
        return cls(start, 1 / start, np.empty((0, len(start))), np.empty(0))

    def of(self, weights: Floats) -> float:
        apart, missed = weights - self.centre, row_totals(self.exposures, weights) - self.offsets
        return dot(self.curvature * apart, apart) + dot(missed, missed)


class _Rows(NamedTuple):
    """`low` <= `matrix` x <= `high` and `floors` <= x <= `caps`. After the weights, x has the amounts bought."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats
    floors: Floats
    caps: Floats


def _rows(limits: Sequence[Limit], count: int) -> _Rows:
    floors, caps = np.zeros(count), np.full(count, np.inf)
    for bound in (each for each in limits if isinstance(each, Bound)):
        if bound.is_cap:
            caps = np.minimum(caps, bound.levels)
        else:
            floors = np.maximum(floors, bound.levels)
    totals = [Total("", np.arange(count), np.ones(count), 1, 1), *(each for each in limits if isinstance(each, Total))]
    values = np.concatenate([each.values / each.scale for each in totals])
    starts = np.cumsum([0, *(len(each.members) for each in totals)])
    matrix = sparse.csr_array((values, np.concatenate([each.members for each in totals]), starts), (len(totals), count))
    low, high = np.array([(each.floor / each.scale, each.cap / each.scale) for each in totals]).T
    if turnover := next((each for each in limits if isinstance(each, Turnover)), None):
        one, bought = sparse.eye_array(count), sparse.csr_array(np.ones((1, count)))
        matrix = sparse.block_array([[matrix, None], [one, -one], [None, bought]], format="csr")
        low, high = np.r_[low, np.full(count + 1, -np.inf)], np.r_[high, turnover.held, turnover.cap]
        floors, caps = np.r_[floors, np.zeros(count)], np.r_[caps, np.full(count, np.inf)]
    return _Rows(matrix, low, high, floors, caps)


def feasible_weights(limits: Sequence[Limit], count: int) -> Floats | None:
    """Any weights that total 1 and keep the limits, or None if there are none."""
    from scipy.optimize import linprog  # Slow to load, and most calculations never need it.

    matrix, low, high, floors, caps = _rows(limits, count)
    if (floors > caps).any():
        return None
    over, under = np.isfinite(high), np.isfinite(low)
    rows, most = sparse.vstack([matrix[over], -matrix[under]]), np.r_[high[over], -low[under]]
    options = {"primal_feasibility_tolerance": 1e-9, "presolve": False}
    bounds = np.c_[floors, caps] * count
    found = linprog(np.zeros(len(caps)), rows, most * count, bounds=bounds, method="highs-ds", options=options)
    if found.status not in (0, 2):
        raise CalculationError(f"The solver cannot tell whether the limits can be met: {found.message}")
    return None if found.status else np.asarray(found.x[:count] / count, np.float64)


def optimum(objective: Objective, limits: Sequence[Limit]) -> Floats | None:
    """The weights with the least objective that total 1 and keep the limits, or None if there are none."""
    count = len(objective.centre)
    rows = _rows(limits, count)
    if (rows.floors > rows.caps).any():
        return None
    for tolerance in (1e-12, 1e-10):
        if (found := _solved(objective, rows, tolerance)) is not None:
            weights = _settled(found, rows.floors[:count], rows.caps[:count])
            if all(each.slack(weights) >= -AT_LIMIT for each in limits):
                return weights
        if feasible_weights(limits, count) is None:
            return None
    raise CalculationError("The limits leave so little room that the solver finds no optimum. Ease one of them.")


def _solved(objective: Objective, rows: _Rows, tolerance: float) -> Floats | None:
    """The unknowns are the weights, the amounts bought and the missed exposures, times the number of names."""
    piqp, (count, missed) = importlib.import_module(_PLAIN_BUILD), objective.exposures.shape[::-1]
    bought, unit = len(rows.caps) - count, float(np.median(objective.curvature))
    curvature, fixed, free = objective.curvature / unit, rows.low == rows.high, np.full(missed, np.inf)
    matrix = sparse.hstack([rows.matrix, sparse.csr_array((len(fixed), missed))], format="csr")
    exposures = sparse.csr_array(objective.exposures / math.sqrt(unit))
    exposures = sparse.hstack([exposures, sparse.csr_array((missed, bought)), -sparse.eye_array(missed)])
    solver = piqp.SparseSolver()
    solver.settings.eps_abs, solver.settings.eps_rel = tolerance * 10, tolerance / 10
    solver.settings.eps_duality_gap_abs, solver.settings.eps_duality_gap_rel = tolerance, tolerance / 10
    solver.settings.max_iter, solver.settings.num_threads = 100, 1
    solver.setup(
        sparse.csc_matrix(sparse.diags_array(np.r_[curvature, np.zeros(bought), np.ones(missed)])),
        np.r_[-curvature * objective.centre * count, np.zeros(bought + missed)],
        sparse.csc_matrix(sparse.vstack([matrix[fixed], exposures])),
        np.r_[rows.low[fixed], objective.offsets / math.sqrt(unit)] * count,
        sparse.csc_matrix(matrix[~fixed]),
        rows.low[~fixed] * count,
        rows.high[~fixed] * count,
        np.r_[rows.floors * count, -free],
        np.r_[rows.caps * count, free],
    )
    return np.array(solver.result.x[:count]) / count if solver.solve() == piqp.PIQP_SOLVED else None


def _settled(weights: Floats, floors: Floats, caps: Floats) -> Floats:
    """At their bounds where they are next to them, and rounded so that they still total 1."""
    at_floor = (weights < floors + _AT_BOUND) | ((floors == 0) & (weights < AT_LIMIT))
    at_cap = weights > caps - _AT_BOUND
    exact = np.select([at_floor, at_cap], [floors, caps], weights) * _UNITS
    units, free = np.rint(exact), np.flatnonzero(~at_floor & ~at_cap)
    if not len(free):
        return exact / _UNITS
    exact = exact[free] * ((_UNITS - units.sum() + units[free].sum()) / math.fsum(exact[free].tolist()))
    units[free] = np.floor(exact)
    largest_remainders = np.argsort(units[free] - exact, kind="stable")
    units[free[largest_remainders[: max(int(_UNITS - units.sum()), 0)]]] += 1
    return np.asarray(units / _UNITS, np.float64)
