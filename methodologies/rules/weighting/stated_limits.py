"""A definition's limits as rows for the optimiser, each with a name that a committee can read."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from methodologies.numerics.constraints import Positions, stated
from methodologies.numerics.quadratic import Bound, Limit, Total, Turnover
from methodologies.phrases import number
from methodologies.rules.weighting.limit_problem import Problem
from methodologies.rules.weighting.limit_setting import Setting
from methodologies.rules.weighting.limit_terms import LimitTerms


class Stated(NamedTuple):
    """`parent` is the parent's own figure. `group` has the title of a label and one of its values."""

    limit: Limit
    parent: float | None = None
    is_weight: bool = True
    group: tuple[str, str] | None = None


def problem_of(terms: LimitTerms, setting: Setting) -> Problem:
    """The caps, floors and fixed group limits, as the capping solver reads them."""
    sheet, rows = setting.sheet, setting.rows
    values = {name: sheet.measure(name).to_numpy()[rows] for name in (*terms.tiers, *terms.multiples, *terms.groups)}
    return Problem(terms, setting.ids.to_numpy(object), sheet.rows["company_id"][rows], values, sheet.measure_titles)


def stated_limits(terms: LimitTerms, setting: Setting) -> list[Stated]:
    """In an order that does not depend on the definition's, since order changes the solver's last bits."""
    problem = problem_of(terms, setting)
    limits = [*_averages(terms, setting)]
    if terms.turnover_cap_pct and setting.holdings is not None:
        cap, held = terms.turnover_cap_pct / 100, setting.holdings.reindex(setting.ids, fill_value=0.0)
        limits.append(Stated(Turnover(f"{stated(cap)} cap on one-way turnover", np.asarray(held, np.float64), cap)))
    limits += map(Stated, _of_securities(terms, setting, problem))
    return limits + sorted(_groups(terms, setting, problem), key=lambda each: (each.group, each.limit.name))


def _of_securities(terms: LimitTerms, setting: Setting, problem: Problem) -> Iterator[Limit]:
    count, titles = len(setting.ids), setting.sheet.measure_titles
    if terms.stock_cap_pct:
        yield Bound(f"{number(terms.stock_cap_pct)}% stock cap", np.full(count, terms.stock_cap_pct / 100), True)
    for name in sorted(terms.tiers):
        yield Bound(f"cap by {titles[name]}", problem.tier_caps(name), True)
    for name, multiple in sorted(terms.multiples.items()):
        text = f"cap of {number(multiple.times)} x its share of {titles[name]}"
        yield Bound(text, problem.shares[name] * multiple.times, True)
    if terms.floor_pct:
        yield Bound(f"{stated(problem.floor)} floor", np.full(count, problem.floor), False)
    if (points := terms.stock_within_parent_points) is not None:
        parent = setting.parent[setting.rows]
        yield Bound(f"cap of {number(points)} points over a security's parent weight", parent + points / 100, True)
        yield Bound(f"floor of {number(points)} points under a security's parent weight", parent - points / 100, False)
    if terms.company_cap_pct:
        cap = terms.company_cap_pct / 100
        yield Bound(f"{stated(cap)} company cap", np.full(count, cap), True)
        companies, lines = np.unique(problem.companies, return_counts=True)
        for company in companies[lines > 1]:
            members = np.flatnonzero(problem.companies == company)
            yield Total(f"{stated(cap)} cap on company {company}", members, np.ones(len(members)), cap=cap)


def _groups(terms: LimitTerms, setting: Setting, problem: Problem) -> Iterator[Stated]:
    titles = setting.sheet.measure_titles

    def row(name: str, value: str, members: Positions, text: str, **limit: float) -> Stated:
        parent = math.fsum(setting.parent[setting.labels(name) == value].tolist())
        return Stated(Total(text, members, np.ones(len(members)), **limit), parent, group=(titles[name], value))

    for name, value, group in problem.label_groups(problem.caps(0).min(axis=0)):
        if group.floor == group.cap:
            yield row(name, value, group.members, group.limit(True), floor=group.floor, cap=group.cap)
            continue
        for side, level in (("floor", group.floor), ("cap", group.cap)):
            if math.isfinite(level):
                yield row(name, value, group.members, group.limit(side == "cap"), **{side: level})
    for name, limits in terms.groups.items():
        labels = setting.labels(name)
        for value in limits.compared(labels.tolist(), titles[name]):
            members = np.flatnonzero(labels[setting.rows] == value)
            subject = f"{titles[name]} {value}{'' if len(members) else ', which has no constituent'}"
            for side, level, why in limits.against(math.fsum(setting.parent[labels == value].tolist())):
                if level > 0 if side == "floor" else len(members):
                    text = f"{stated(round(level, 6))} {side} on {subject} ({why})"
                    yield row(name, value, members, text, **{side: level})


def _averages(terms: LimitTerms, setting: Setting) -> Iterator[Stated]:
    everyone, today = np.arange(len(setting.ids)), setting.sheet.event.effective_date
    for name, limits in sorted(terms.averages.items()):
        values, parent = setting.values(name), setting.parent_average(name)
        levels = [("cap", limits.at_most, ""), ("floor", limits.at_least, "")]
        for side, pct in (("cap", limits.at_most_parent_pct), ("floor", limits.at_least_parent_pct)):
            if pct is not None:
                levels.append((side, parent * pct / 100, f" ({number(pct)}% of the parent's)"))
        if anchor := setting.anchor(name, limits):
            fall = limits.yearly_fall_pct or 0
            why = f" ({_short(anchor.average)} on {anchor.day}, less {number(fall)}% a year)"
            levels.append(("cap", anchor.fallen(fall, today), why))
        for side, level, why in levels:
            if level is not None:
                text = f"{side} of {_short(level)} on average {setting.sheet.measure_titles[name]}{why}"
                yield Stated(Total(text, everyone, values, **{side: level}), parent, is_weight=False)


def _short(figure: float) -> str:
    return number(float(f"{figure:.6g}"))
