"""The one capping solver: the weights nearest to a start that keep every limit at once."""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from methodologies.numerics.active_set import Conflict, nearest
from methodologies.numerics.concentration import LargeNames
from methodologies.numerics.constraints import (
    AT_LIMIT,
    ROUNDING,
    Concentration,
    Floats,
    Group,
    InfeasibleError,
    Positions,
)


class Bound(IntEnum):
    NONE = -1
    CAP = -2
    FLOOR = -3
    THRESHOLD = -4
    """Held at the weight above which it would count towards the concentration limit."""
    CONCENTRATION = -5
    """One of the large names, whose total is at the concentration limit."""


class Capped(NamedTuple):
    """`bound_by` is a `Bound` for each name, or else the position of the smallest of its groups that is at a limit."""

    weights: Floats
    bound_by: NDArray[np.int64]
    group_weights: Floats


def cap_weights(
    start: Floats,
    *,
    caps: ArrayLike = 1.0,
    floors: ArrayLike = 0.0,
    groups: Sequence[Group] = (),
    concentration: Concentration | None = None,
    tie_rank: ArrayLike | None = None,
) -> Capped:
    """The fractions `w`, with a total of 1, that minimise the sum of (w - w0)^2 / w0; w0 is `start` over its total.

    Only `concentration` can leave a tie, over who may be large. The lower `tie_rank` wins it, by default the earlier
    row. Raises `InfeasibleError` if no weights keep the limits.
    """
    if not (len(start) and np.isfinite(start).all() and (start > 0).all()):
        raise ValueError("Capping needs starting weights, all above zero.")
    start = start / math.fsum(start.tolist())
    upper, lower = np.minimum(caps, np.ones(len(start))), np.maximum(floors, np.zeros(len(start)))
    if np.isnan(upper + lower).any() or not all(group.floor <= group.cap for group in groups):
        raise ValueError("A limit is missing, or a group's floor is above its cap.")
    if len(crossed := np.flatnonzero(lower > upper + ROUNDING)):
        raise InfeasibleError.among(crossed, crossed, (), lower, upper)
    lower = np.minimum(lower, upper)
    outcome = nearest(start, lower, upper, groups)
    if isinstance(outcome, Conflict):
        raise _infeasible([outcome], lower, upper, groups)
    weights = outcome.weights
    if concentration and _large_total(weights, concentration) > concentration.total + ROUNDING:
        order = np.lexsort((np.arange(len(start)) if tie_rank is None else np.asarray(tie_rank), -start))
        search = LargeNames(start, lower, upper, groups, concentration, order)
        if (best := search.best(outcome)) is None:
            raise _infeasible(search.conflicts, lower, upper, groups, concentration)
        return _reported(best, lower, upper, groups, concentration)
    return _reported(weights, lower, upper, groups, None)


def company_limits(companies: NDArray[np.object_], cap: float) -> tuple[Floats, list[Group]]:
    """A company cap as a cap on each line, which is all that most companies need, and a group for each of the rest."""
    lines: dict[str, list[int]] = {}
    for position, company in enumerate(companies):
        lines.setdefault(company, []).append(position)
    shared = sorted((company, members) for company, members in lines.items() if len(members) > 1)
    groups = [Group(f"company {company}", np.array(members), cap=cap) for company, members in shared]
    return np.full(len(companies), cap), groups


def _large_total(weights: Floats, limit: Concentration) -> float:
    return float(weights[weights > limit.above + AT_LIMIT].sum())


def _reported(
    weights: Floats, floors: Floats, caps: Floats, groups: Sequence[Group], concentration: Concentration | None
) -> Capped:
    bound_by = np.full(len(weights), Bound.NONE, dtype=np.int64)
    totals = np.array([weights[group.members].sum() for group in groups])
    for at in sorted(range(len(groups)), key=lambda at: -len(groups[at].members)):
        if not groups[at].floor + AT_LIMIT < totals[at] < groups[at].cap - AT_LIMIT:
            bound_by[groups[at].members] = at
    if concentration:
        if _large_total(weights, concentration) >= concentration.total - AT_LIMIT:
            bound_by[weights > concentration.above] = Bound.CONCENTRATION
        bound_by[np.abs(weights - concentration.above) <= AT_LIMIT] = Bound.THRESHOLD
    bound_by[(floors > 0) & (weights <= floors + AT_LIMIT)] = Bound.FLOOR
    bound_by[(caps < 1) & (weights >= caps - AT_LIMIT)] = Bound.CAP
    return Capped(weights, bound_by, totals)


def _infeasible(
    conflicts: Sequence[Conflict],
    floors: Floats,
    caps: Floats,
    groups: Sequence[Group],
    concentration: Concentration | None = None,
) -> InfeasibleError:
    others = [
        f"the {group.limit(price > 0)}"
        for conflict in conflicts
        for group, price in zip(groups, conflict.prices.by_group, strict=False)
        if price
    ]
    capped, floored = _union([each.capped for each in conflicts]), _union([each.floored for each in conflicts])
    if concentration:
        others.append(f"the {concentration.limit()}")
        capped = capped[caps[capped] < concentration.total]
        floored = np.union1d(floored, np.flatnonzero(floors > concentration.above))
    if any(conflict.needs_total for conflict in conflicts):
        others.append("a total of 100%")
    return InfeasibleError.among(capped, floored, list(dict.fromkeys(others)), floors, caps)


def _union(positions: Sequence[Positions]) -> Positions:
    return np.unique(np.concatenate([np.empty(0, dtype=np.intp), *positions]))
