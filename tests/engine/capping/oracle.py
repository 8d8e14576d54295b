"""Answers that owe nothing to the solver under test: quadprog for weights, HiGHS for whether any exist."""

from itertools import combinations

import numpy as np
import quadprog
from scipy.optimize import linprog

from methodologies.numerics.constraints import Group


def distance(weights, start):
    return ((weights - start) ** 2 / start).sum()


def _inequalities(floors, caps, groups):
    """Rows and levels with rows @ w >= levels."""
    identity = np.eye(len(caps))
    rows, levels = [*identity, *-identity], [*floors, *-caps]
    for group in groups:
        for sign, limit in ((1, group.floor), (-1, group.cap)):
            if np.isfinite(limit):
                rows.append(sign * identity[group.members].sum(axis=0))
                levels.append(sign * limit)
    return np.array(rows), np.array(levels)


def feasible(floors, caps, groups):
    rows, levels = _inequalities(floors, caps, groups)
    return linprog(np.zeros(len(caps)), -rows, -levels, np.ones((1, len(caps))), [1]).status == 0


def optimum(start, floors, caps, groups=()):
    """None if there are no such weights. Limits get 1e-13 of slack, as quadprog rejects redundant equalities."""
    rows, levels = _inequalities(floors, caps, groups)
    root = np.sqrt(start)
    rows, levels = np.vstack([np.ones(len(start)), rows]) * root, np.append(1, levels - 1e-13)
    try:
        return quadprog.solve_qp(np.eye(len(start)), root, rows.T, levels, meq=1)[0] * root
    except ValueError:
        return None


def exhaustive(start, floors, caps, groups, limit):
    """The best weights over every choice of the names that may be large."""
    found = []
    for size in range(int(limit.total / limit.above) + 1):
        for large in combinations(range(len(start)), size):
            large = np.array(large, dtype=int)
            own = np.minimum(caps, limit.above)
            own[large] = caps[large]
            found.append(optimum(start, floors, own, [*groups, Group("", large, cap=limit.total)]))
    return min((w for w in found if w is not None), key=lambda w: distance(w, start), default=None)


def random_problem(rng, count, spread=1.5):
    """Starting weights, floors, caps and overlapping groups, often with no solution."""
    start = rng.lognormal(0, spread, count)
    caps = np.minimum(rng.uniform(0.8, 5, count) / count, 1)
    floors = np.where(rng.random(count) < 0.5, rng.uniform(0, 0.6) / count, 0)
    groups = []
    for number in range(rng.integers(0, 7)):
        members = np.flatnonzero(rng.random(count) < rng.uniform(0.1, 0.6))
        level = len(members) / count * rng.uniform(0.5, 1.5)
        floor, cap = [(-np.inf, level), (-np.inf, level), (level, np.inf), (level, level)][rng.integers(4)]
        groups.append(Group(f"G{number}", members, floor, cap))
    return start / start.sum(), floors, caps, groups
