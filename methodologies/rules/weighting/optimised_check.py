"""Final weights checked against the optimiser's limits by plain sums, without the solver or its rows."""

import math
from collections.abc import Iterator

import numpy as np

from methodologies.numerics.constraints import AT_LIMIT, Floats
from methodologies.phrases import number, percent
from methodologies.rules.weighting.limit_check import broken_limits, outside, totals_by
from methodologies.rules.weighting.limit_setting import Setting
from methodologies.rules.weighting.limit_terms import LimitTerms
from methodologies.rules.weighting.stated_limits import problem_of


def broken_optimised_limits(terms: LimitTerms, setting: Setting, weights: Floats) -> Iterator[str]:
    """`weights` are for the setting's ids, with zero for a security that the optimum leaves out."""
    yield from broken_limits(problem_of(terms, setting), weights)
    if (points := terms.stock_within_parent_points) is not None:
        parent = setting.parent[setting.rows]
        for at in np.flatnonzero(np.abs(weights - parent) > points / 100).tolist():
            yield from outside(setting.ids[at], weights[at], parent[at] - points / 100, parent[at] + points / 100)
    for name, limits in terms.groups.items():
        labels, title = setting.labels(name), setting.sheet.measure_titles[name]
        own, parents = totals_by(labels[setting.rows], weights), totals_by(labels, setting.parent)
        for value in limits.compared(parents, title):
            for side, level, _ in limits.against(parents[value]):
                yield from outside(f"{title} {value}", own[value], **{side: level})
    for name in terms.averages:
        yield from _broken_average(terms, setting, name, weights)
    if terms.turnover_cap_pct and (held := setting.holdings) is not None:
        new = dict(zip(setting.ids, weights.tolist(), strict=True))
        old = dict(zip(held.index, held.tolist(), strict=True))
        turnover = math.fsum(abs(new.get(each, 0) - old.get(each, 0)) for each in {*new, *old}) / 2
        if turnover > (cap := terms.turnover_cap_pct / 100) + AT_LIMIT:
            yield f"One-way turnover is {percent(turnover, 4, apart_from=[cap])}; the most is {number(cap * 100)}%."


def _broken_average(terms: LimitTerms, setting: Setting, name: str, weights: Floats) -> Iterator[str]:
    limits, values, parent = terms.averages[name], setting.values(name), setting.parent_average(name)
    caps, floors = [limits.at_most], [limits.at_least]
    for levels, pct in ((caps, limits.at_most_parent_pct), (floors, limits.at_least_parent_pct)):
        levels.append(None if pct is None else parent * pct / 100)
    if anchor := setting.anchor(name, limits):
        caps.append(anchor.fallen(limits.yearly_fall_pct or 0, setting.sheet.event.effective_date))
    average, room = math.fsum((values * weights).tolist()), AT_LIMIT * float(np.abs(values).max())
    said = f"The average {setting.sheet.measure_titles[name]} is {number(average)}"
    yield from (f"{said}; the most is {number(cap)}." for cap in caps if cap is not None and average > cap + room)
    yield from (f"{said}; the least is {number(low)}." for low in floors if low is not None and average < low - room)
