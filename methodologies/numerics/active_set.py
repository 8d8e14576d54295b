"""The least change in weights that keeps linear limits, by the dual active-set method of Goldfarb and Idnani.

The objective is separable, so a name at its cap or floor just leaves the linear system, which has one row for the
total and one for each group at a limit. The method starts from the exact answer for the names' own bounds.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import ROUNDING, Floats, Group, Positions, Prices
from methodologies.numerics.linear import combined, dot, row_totals, solve_normal

# Rows hold only 0 and ±1, so a rate of change is either of order one or rounding noise.
_NOISE = 1e-9
_NOBODY: Positions = np.empty(0, dtype=np.intp)


class Optimum(NamedTuple):
    weights: Floats
    prices: Prices


class Conflict(NamedTuple):
    """Proof that no weights exist: within their bounds, they always cost more than the budget at these `prices`."""

    prices: Prices
    capped: Positions
    floored: Positions
    needs_total: bool


def nearest(start: Floats, floors: Floats, caps: Floats, groups: Sequence[Group] = ()) -> Optimum | Conflict:
    """Minimise the sum of (w - start)^2 / (2 x start), with a total of 1. Needs start > 0 and floors <= caps."""
    everyone = np.arange(len(start))
    if caps.sum() < 1 - ROUNDING:
        return Conflict(Prices(-np.ones(len(start)), np.zeros(len(groups)), -1.0), everyone, _NOBODY, True)
    if floors.sum() > 1 + ROUNDING:
        return Conflict(Prices(np.ones(len(start)), np.zeros(len(groups)), 1.0), _NOBODY, everyone, True)
    return _Search(start, floors, caps, groups).run()


def _sides(start: Floats, floors: Floats, caps: Floats) -> Floats:
    """+1 for a name at its cap and -1 at its floor, when one scale applies to all the rest. Some name stays free."""
    leaves_floor, meets_cap = floors / start, caps / start
    scales = np.unique(np.concatenate([leaves_floor, meets_cap]))
    k = bisect_left(scales, True, key=lambda scale: np.minimum(np.maximum(start * scale, floors), caps).sum() >= 1)
    if 0 < k < len(scales):
        sides: Floats = (meets_cap <= scales[k - 1]).astype(np.float64) - (leaves_floor >= scales[k])
        if not sides.all():
            return sides
    return np.zeros(len(start))


class _Search:
    """Keeps `weights` optimal for the active limits, `rows @ w = levels`, and takes in one broken limit at a time."""

    def __init__(self, start: Floats, floors: Floats, caps: Floats, groups: Sequence[Group]) -> None:
        self.start, self.floors, self.caps, self.groups = start, floors, caps, groups
        self.sides = _sides(start, floors, caps)
        held = np.where(self.sides > 0, caps, floors)
        free = self.sides == 0
        scale = (1 - math.fsum(held[~free].tolist())) / math.fsum(start[free].tolist())
        self.weights = np.where(free, start * scale, held)
        self.name_prices = np.maximum(self.sides * (scale - self.weights / start), 0)
        self.rows, self.levels, self.row_prices = np.ones((1, len(start))), np.ones(1), np.array([1 - scale])
        self.active: list[tuple[int, float]] = []

    def run(self) -> Optimum | Conflict:
        count, groups = len(self.start), self.groups
        members = np.concatenate([_NOBODY, *(group.members for group in groups)])
        owners = np.repeat(np.arange(len(groups)), [len(group.members) for group in groups])
        floors = np.concatenate([self.floors, [group.floor for group in groups]])
        caps = np.concatenate([self.caps, [group.cap for group in groups]])
        for _ in range(50 * len(caps)):
            totals = np.concatenate([self.weights, np.bincount(owners, self.weights[members], len(groups))])
            excess = np.maximum(totals - caps, floors - totals)
            worst = int(excess.argmax())
            if excess[worst] <= ROUNDING:
                return Optimum(np.clip(self.weights, self.floors, self.caps), self._prices(self.row_prices))
            side = 1.0 if totals[worst] > caps[worst] else -1.0
            row = np.zeros(count)
            row[worst if worst < count else groups[worst - count].members] = side
            if conflict := self._take_in(worst, side, row, caps[worst] if side > 0 else -floors[worst]):
                return conflict
        raise CalculationError("The capping solver did not settle on these limits.")

    def _take_in(self, limit: int, side: float, row: Floats, level: float) -> Conflict | None:
        """Raise the limit's price until it is met, releasing each active limit whose price falls to zero."""
        count, price = len(self.start), 0.0
        while True:
            row_rates, pull, can_move = self._direction(row)
            name_rates = -self.sides * pull
            move = -self.start * pull * (self.sides == 0) * can_move
            to_meet = (dot(row, self.weights) - level) / -dot(move, pull) if can_move else math.inf
            rates = np.concatenate([name_rates, row_rates[1:]])
            falling = np.flatnonzero(rates < -_NOISE)
            to_zero = np.concatenate([self.name_prices, self.row_prices[1:]])[falling] / -rates[falling]
            step = min(to_meet, to_zero.min(initial=math.inf))
            if step == math.inf:
                return self._conflict(limit, side, row, level, row_rates, name_rates)
            self.weights += step * move
            self.name_prices += step * name_rates
            self.row_prices += step * row_rates
            price += step
            if step == to_meet:
                break
            self._release(int(falling[to_zero.argmin()]))
        if limit < count:
            self.sides[limit], self.name_prices[limit], self.weights[limit] = side, price, side * level
        else:
            self.rows, self.levels = np.vstack([self.rows, row]), np.append(self.levels, level)
            self.row_prices = np.append(self.row_prices, price)
            self.active.append((limit - count, side))
        self._remove_drift()
        return None

    def _direction(self, row: Floats) -> tuple[Floats, Floats, bool]:
        """How the active rows' prices and each name's price change with that of `row`, and whether weights do."""
        free = self.sides == 0
        rates = self._fit(row, self.start * free)
        pull = row + combined(rates, self.rows)
        if np.abs(pull[free]).max() < 1e-3:
            # Weights of very different sizes blur whether the active rows already span this one, so ask without them.
            plain_rates = self._fit(row, free.astype(np.float64))
            plain_pull = row + combined(plain_rates, self.rows)
            if np.abs(plain_pull[free]).max() < _NOISE:
                return plain_rates, plain_pull, False
        return rates, pull, True

    def _fit(self, row: Floats, mobility: Floats) -> Floats:
        return solve_normal(self.rows, mobility, -row_totals(self.rows, mobility * row))

    def _release(self, limit: int) -> None:
        if limit < len(self.start):
            self.sides[limit] = self.name_prices[limit] = 0
            return
        at = limit - len(self.start)
        del self.active[at]
        kept = np.arange(len(self.levels)) != at + 1
        self.rows, self.levels, self.row_prices = self.rows[kept], self.levels[kept], self.row_prices[kept]

    def _remove_drift(self) -> None:
        for _ in range(3):
            drift = self.levels - row_totals(self.rows, self.weights)
            if np.abs(drift).max() < ROUNDING / 100:
                return
            mobility = self.start * (self.sides == 0)
            self.weights += combined(solve_normal(self.rows, mobility, drift), self.rows) * mobility

    def _prices(self, row_prices: Floats) -> Prices:
        by_group = np.zeros(len(self.groups))
        for (group, side), price in zip(self.active, row_prices[1:], strict=True):
            by_group[group] = side * price
        return Prices(combined(row_prices, self.rows), by_group, dot(row_prices, self.levels))

    def _conflict(
        self, limit: int, side: float, row: Floats, level: float, row_rates: Floats, name_rates: Floats
    ) -> Conflict:
        by_name, by_group, budget = self._prices(np.where(np.abs(row_rates) > _NOISE, row_rates, 0))
        sides = self.sides * (name_rates > _NOISE)
        if limit < len(sides):
            sides[limit] = side
        else:
            by_group[limit - len(sides)] += side
            by_name, budget = by_name + row, budget + level
        prices = Prices(by_name, by_group, budget)
        return Conflict(prices, np.flatnonzero(sides > 0), np.flatnonzero(sides < 0), abs(row_rates[0]) > _NOISE)
