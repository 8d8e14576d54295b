"""Final weights checked against a definition's limits by plain sums, without the solver's answer."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from methodologies.numerics.constraints import AT_LIMIT, Floats, stated
from methodologies.phrases import percent
from methodologies.rules.weighting.limit_problem import Problem


def totals_by(keys: Iterable[str], weights: Floats) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for key, weight in zip(keys, weights.tolist(), strict=True):
        totals[key] += weight
    return totals


def outside(subject: str, weight: float, floor: float = -math.inf, cap: float = math.inf) -> Iterator[str]:
    """A sentence if the weight is beyond either limit."""
    for broken, word, limit in ((weight > cap + AT_LIMIT, "most", cap), (weight < floor - AT_LIMIT, "least", floor)):
        if broken:
            yield f"The weight of {subject} is {percent(weight, 4, apart_from=[limit])}; the {word} is {stated(limit)}."


def broken_limits(problem: Problem, weights: Floats) -> Iterator[str]:
    """Relaxed caps count only as far as relaxation is needed."""
    caps = problem.caps(0).min(axis=0)
    if problem.terms.can_relax and (weights > caps + AT_LIMIT).any():
        caps = problem.caps(problem.steps_needed(weights)).min(axis=0)
    for at in np.flatnonzero((weights > caps + AT_LIMIT) | (weights < problem.floor - AT_LIMIT)):
        yield from outside(problem.ids[at], weights[at], problem.floor, caps[at])
    if company_cap := problem.terms.company_cap_pct:
        for company, total in totals_by(problem.companies, weights).items():
            if total > company_cap / 100:
                yield from outside(f"company {company}", total, cap=company_cap / 100)
    totals = {name: totals_by(problem.labels[name], weights) for name in problem.terms.groups}
    for name, value, group in problem.label_groups(caps):
        yield from outside(group.name, totals[name][value], group.floor, group.cap)
    if limit := problem.concentration:
        large = math.fsum(weights[weights > limit.above + AT_LIMIT])
        yield from outside(f"the securities above {stated(limit.above)}", large, cap=limit.total)
