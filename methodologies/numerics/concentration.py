"""The true optimum under "weights above x total at most y", where who may pass x is part of the problem.

For a given set of large names the problem is convex. Its prices then give a lower bound on the objective of every
other set, or a proof that the set has no solution, and either is a sum over the set's names: a cut. For each size of
set, a branch-and-bound search solves only the sets that no cut rules out.
"""

import math
from collections.abc import Sequence

import numpy as np

from methodologies.numerics.active_set import Conflict, Optimum, nearest
from methodologies.numerics.constraints import ROUNDING, Concentration, Floats, Group, Mask, Positions

# Objectives that differ by less than this share are a tie.
_TIE = 1e-13


class LargeNames:
    """`order` lists the names from the most to the least entitled to be large, and settles ties.

    After `best`, `conflicts` holds the proofs for the sets that had no solution.
    """

    def __init__(
        self,
        start: Floats,
        floors: Floats,
        caps: Floats,
        groups: Sequence[Group],
        limit: Concentration,
        order: Positions,
    ) -> None:
        self.start, self.floors, self.caps, self.groups, self.limit = start, floors, caps, groups, limit
        self.conflicts: list[Conflict] = []
        self._able = order[caps[order] > limit.above]
        self._small = np.minimum(floors, limit.above), np.minimum(caps, limit.above)
        self._large = np.maximum(floors, self._small[1]), caps
        membership = np.zeros((len(start), len(groups)), dtype=bool)
        for column, group in enumerate(groups):
            membership[group.members, column] = True
        self._membership = membership[self._able]
        self._constants, self._slopes = np.empty(0), np.empty((0, len(self._able)))
        self._bounds_objective = np.empty(0, dtype=bool)
        self._tried: set[bytes] = set()
        self._best: Floats | None = None
        self._to_beat = math.inf

    def best(self, unlimited: Optimum) -> Floats | None:
        """`unlimited` is the optimum without this limit. None if no set of large names has a solution."""
        self._add_cut(unlimited, self._able[:0], 0.0)
        forced = self.floors[self._able] > self.limit.above
        most = min(len(self._able), int(self.limit.total / self.limit.above + ROUNDING))
        large = np.sort(unlimited.weights[unlimited.weights > self.limit.above])[::-1]
        likely = int((large.cumsum() <= self.limit.total).sum())
        for size in sorted(range(most + 1), key=lambda size: abs(size - likely - 0.25)):
            pending = [(forced, ~forced)]
            while pending:
                pending += self._branches(*pending.pop(), size)
        return self._best

    def _branches(self, taken: Mask, undecided: Mask, size: int) -> list[tuple[Mask, Mask]]:
        options, places = np.flatnonzero(undecided), size - int(taken.sum())
        while 0 <= places <= len(options):
            settled, slopes = self._constants + self._slopes[:, taken].sum(axis=1), self._slopes[:, options]
            lowest = settled + np.sort(slopes, axis=1)[:, :places].sum(axis=1)
            ceilings = np.where(self._bounds_objective, self._to_beat, ROUNDING)
            if (lowest > ceilings).any():
                break
            tightest = np.where(self._bounds_objective, lowest, -math.inf).argmax()
            pick = slopes[tightest].argsort(kind="stable")[:places]
            overshoot = settled + slopes[:, pick].sum(axis=1) - ceilings
            chosen = taken.copy()
            chosen[options[pick]] = True
            if overshoot.max() <= 0 and chosen.tobytes() not in self._tried:
                self._try(chosen)
            elif places in (0, len(options)):
                break
            else:
                disputed = pick[slopes[overshoot.argmax(), pick].argmax()]
                return self._split(taken, undecided, int(options[disputed]))
        return []

    def _split(self, taken: Mask, undecided: Mask, name: int) -> list[tuple[Mask, Mask]]:
        """Of two names in the same groups, the earlier is large first unless one of its bounds is lower.

        Otherwise they could swap weights at no cost.
        """
        floors, caps, place = self.floors[self._able], self.caps[self._able], np.arange(len(self._able))
        peers = undecided & (self._membership == self._membership[name]).all(axis=1)
        ahead = peers & (place <= name) & (floors >= floors[name]) & (caps >= caps[name])
        behind = peers & (place >= name) & (floors <= floors[name]) & (caps <= caps[name])
        return [(taken, undecided & ~behind), (taken | ahead, undecided & ~ahead)]

    def _try(self, chosen: Mask) -> None:
        self._tried.add(chosen.tobytes())
        large = self._able[chosen]
        floors, caps = self._small[0].copy(), self._small[1].copy()
        floors[large], caps[large] = self._large[0][large], self._large[1][large]
        outcome = nearest(self.start, floors, caps, [*self.groups, Group("", large, cap=self.limit.total)])
        self._add_cut(outcome, large, float(outcome.prices.by_group[-1]))
        if isinstance(outcome, Conflict):
            self.conflicts.append(outcome)
        elif (objective := float(self._distance(outcome.weights).sum())) < self._to_beat:
            self._best, self._to_beat = outcome.weights, objective - _TIE * max(objective, 1)

    def _add_cut(self, outcome: Optimum | Conflict, large: Positions, surcharge: float) -> None:
        """Each name's least cost as a small name and as a large one, which also pays the limit's `surcharge`."""
        prices, solved = outcome.prices.by_name.copy(), isinstance(outcome, Optimum)
        prices[large] -= surcharge
        as_small = self._least_cost(prices, *self._small, solved)
        as_large = self._least_cost(prices + surcharge, *self._large, solved)
        self._constants = np.append(self._constants, as_small.sum() - outcome.prices.budget)
        self._slopes = np.vstack([self._slopes, (as_large - as_small)[self._able]])
        self._bounds_objective = np.append(self._bounds_objective, solved)

    def _least_cost(self, prices: Floats, floors: Floats, caps: Floats, with_objective: bool) -> Floats:
        if not with_objective:
            return prices * np.where(prices > 0, floors, caps)
        weights = np.clip(self.start * (1 - prices), floors, caps)
        return self._distance(weights) + prices * weights

    def _distance(self, weights: Floats) -> Floats:
        return (weights - self.start) ** 2 / (2 * self.start)
