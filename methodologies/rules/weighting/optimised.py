"""`limits` with the terms that need the optimiser: those on averages, against the parent and on turnover.

1. `Setting` gathers the parent's weights, the measures and the holdings.
2. `stated_limits` turns the terms into rows for the solver.
3. If they cannot be met, `_relaxed` eases them in the order of `relax`, or else the error names a smallest conflict.
4. The answer comes with a row for each limit, which says whether it binds.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from methodologies.errors import CalculationError
from methodologies.numerics.conflicts import smallest_conflict
from methodologies.numerics.constraints import AT_LIMIT, Floats, stated
from methodologies.numerics.quadratic import Bound, Limit, Objective, Total, Turnover, feasible_weights, optimum
from methodologies.phrases import capitalised, counted, listing, number, percent
from methodologies.rules.weighting.limit_setting import Setting
from methodologies.rules.weighting.limit_terms import LimitTerms
from methodologies.rules.weighting.stated_limits import Stated, stated_limits
from methodologies.rules.weighting.tracking_risk import SHRINKAGE_PCT, TrackingRisk
from methodologies.rules.worksheet import Notice


class LimitRow(NamedTuple):
    """How one limit fared. With `is_weight` its figures are fractions, and otherwise in the measure's unit.

    A limit on each security has no figures, and `at_limit` counts the securities that it holds.
    """

    name: str
    binds: bool
    is_weight: bool = True
    limit: float | None = None
    parent: float | None = None
    before: float | None = None
    after: float | None = None
    at_limit: int | None = None


class Optimised(NamedTuple):
    """`steps` counts how far each entry of `relax` gave way. A weight may be zero."""

    weights: Floats
    bound_by: list[str]
    limits: list[Stated]
    rows: list[LimitRow]
    steps: list[int]
    notices: list[Notice]


def optimised(terms: LimitTerms, setting: Setting, start: Floats) -> Optimised:
    risk = None
    if terms.objective:
        risk = TrackingRisk(setting.sheet, setting.parent, setting.rows, terms.shrinkage_pct or SHRINKAGE_PCT)
    objective = risk.objective if risk else Objective.least_change(start)
    steps = _relaxed(terms, setting) if terms.relax else []
    limits = stated_limits(terms.eased(steps), setting)
    if (weights := optimum(objective, [each.limit for each in limits])) is None:
        raise CalculationError(_conflict([each.limit for each in limits], len(start), is_relaxed=any(steps)))
    rows = [_row(each, start, weights) for each in limits]
    notices = [*setting.notices(terms), *_relaxations(terms, steps, setting)]
    binding = [f"the {each.limit.name}" for each, row in zip(limits, rows, strict=True) if row.binds]
    notices.append(Notice("note", f"These limits bind: {listing(binding, most=6)}." if binding else "No limit binds."))
    if risk:
        after, before = (percent(risk.of(each), 2) for each in (weights, start))
        text = f"On the shrunk covariance, predicted tracking error is {after} a year, against {before} before limits."
        notices += [*risk.notices, Notice("note", text)]
    return Optimised(weights, _bound_by([each.limit for each in limits], weights), limits, rows, steps, notices)


def _relaxed(terms: LimitTerms, setting: Setting) -> list[int]:
    """The last entry gives way only if the others, eased in full, are not enough; and so on back to the first."""

    def suffice(steps: list[int]) -> bool:
        limits = [each.limit for each in stated_limits(terms.eased(steps), setting)]
        return feasible_weights(limits, len(setting.rows)) is not None

    if suffice(none := [0] * len(terms.relax)):
        return none
    steps = [each.most_steps(terms.figure(each.limit)) for each in terms.relax]
    for at in reversed(range(len(steps))) if suffice(steps) else ():
        steps[at] = bisect_left(range(steps[at]), True, key=lambda own: suffice([*steps[:at], own, *steps[at + 1 :]]))
    return steps


def _relaxations(terms: LimitTerms, steps: list[int], setting: Setting) -> Iterator[Notice]:
    eased = terms.eased(steps)
    for each, count in zip(terms.relax, steps, strict=True):
        if count:
            change = f"from {number(terms.figure(each.limit))} to {number(eased.figure(each.limit))}"
            name = each.wording(setting.sheet.measure_titles)
            yield Notice("warning", f"The limits cannot be met, so {name} goes {change}, in {counted(count, 'step')}.")


def _conflict(limits: list[Limit], count: int, *, is_relaxed: bool) -> str:
    names = [f"the {each.name}" for each in smallest_conflict(limits, count)]
    subject = "This limit cannot be met" if len(names) == 1 else "These limits cannot be met together"
    relaxed = ", even when relaxed in full" if is_relaxed else ""
    return f"{subject} by the {counted(count, 'security', 'securities')} selected{relaxed}: {'; '.join(names)}."


def _row(each: Stated, start: Floats, weights: Floats) -> LimitRow:
    limit, name = each.limit, capitalised(each.limit.name)
    if isinstance(limit, Bound):
        held = int(_at_bound(limit, weights).sum())
        return LimitRow(name, held > 0, at_limit=held)
    level = limit.cap if isinstance(limit, Turnover) or math.isfinite(limit.cap) else limit.floor
    binds = limit.slack(weights) <= AT_LIMIT
    return LimitRow(name, binds, each.is_weight, level, each.parent, limit.of(start), limit.of(weights))


def _at_bound(bound: Bound, weights: Floats) -> Floats:
    return np.asarray((np.abs(weights - bound.levels) <= AT_LIMIT) & (weights > 0))


def _bound_by(limits: list[Limit], weights: Floats) -> list[str]:
    """For each security, its own bound if it is at one, or else its smallest group that is at a limit."""
    texts = np.full(len(weights), "", dtype=object)
    groups = [each for each in limits if isinstance(each, Total) and (each.values == 1).all()]
    for group in sorted(groups, key=lambda each: -len(each.members)):
        if group.slack(weights) <= AT_LIMIT:
            texts[group.members] = group.name
    for bound in (each for each in reversed(limits) if isinstance(each, Bound)):
        for at in np.flatnonzero(_at_bound(bound, weights)).tolist():
            texts[at] = bound.name if bound.name[0].isdigit() else f"{stated(bound.levels[at])} {bound.name}"
    return list(texts)
