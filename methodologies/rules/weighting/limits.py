"""Caps, floors and group limits, all met at once."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import AT_LIMIT, ROUNDING, Floats, Positions, stated
from methodologies.numerics.quadratic import Total
from methodologies.phrases import counted, listing, number, percent
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import CHANGE_FIGURES, explain_change, incoming_weights
from methodologies.rules.weighting.limit_check import broken_limits, outside
from methodologies.rules.weighting.limit_problem import Problem, labels_of
from methodologies.rules.weighting.limit_setting import Setting
from methodologies.rules.weighting.limit_terms import NOT_OPTIMISED, LimitTerms, Parts
from methodologies.rules.weighting.optimised import Optimised, optimised
from methodologies.rules.weighting.optimised_check import broken_optimised_limits
from methodologies.rules.worksheet import Notice, Worksheet

_STEPS_LISTED = 50


class GroupRow(NamedTuple):
    """`kind` is `cap`, `floor` or `target`. The figures are fractions of the whole index."""

    label: str
    group: str
    kind: str
    limit: float
    before: float
    after: float


class Solution(NamedTuple):
    ids: "pd.Index[str]"
    before: Floats
    after: Floats
    bound_by: list[str]
    groups: list[GroupRow]
    notices: list[Notice]


class OptimisedSolution(Solution):
    """With the optimiser's own report. A weight may be zero."""

    report: Optimised


class _Part(NamedTuple):
    name: str
    members: Positions
    weight: float
    problem: Problem


class Limits(Rule, LimitTerms):
    """The weights nearest to the incoming ones, by the sum of (w - w0)^2 / w0, that keep every limit.

    The rule does nothing when the number of securities is outside `from_count` to `to_count`.
    """

    kind = "limits"
    stage = Stage.WEIGHTING
    figures = CHANGE_FIGURES

    within: Parts | None = None
    from_count: int = Field(default=1, ge=1)
    to_count: int | None = Field(default=None, ge=1)
    equal_up_to_count: int = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _is_one_problem(self) -> Self:
        if self.within and self.is_optimised:
            raise ValueError(f"within {NOT_OPTIMISED}")
        return self

    def measures(self) -> tuple[str, ...]:
        return (*self.tiers, *self.multiples, *self.groups, *self.averages, *([self.within.by] if self.within else []))

    def datasets(self) -> tuple[str, ...]:
        return ("prices",) if self.objective else ()

    def _optimises(self, count: int) -> bool:
        in_range = max(self.from_count, self.equal_up_to_count + 1) <= count <= (self.to_count or math.inf)
        return self.is_optimised and in_range

    def apply(self, sheet: Worksheet) -> Verdicts:
        weights = incoming_weights(self, sheet)
        leavers = self.capped_at_zero(sheet, weights.index)
        found = self.adopt(sheet, self.solve(sheet, weights.drop(leavers) if len(leavers) else weights))
        return self.with_leavers(found, weights, {"zero_cap": leavers}) if len(leavers) else found

    def capped_at_zero(self, sheet: Worksheet, ids: "pd.Index[str]") -> "pd.Index[str]":
        """The constituents that leave a reweighting, with a warning, because their cap is a multiple of zero."""
        zero = np.zeros(len(ids), dtype=bool)
        for name in () if sheet.event.kind.adds else self.multiples:
            # If all are zero the data is at fault, and solving says so.
            if (none := (sheet.measure(name)[ids] == 0).to_numpy()).any() and not none.all():
                text = f"{sheet.measure_titles[name]} is zero for {listing(ids[none], most=5)}"
                sheet.notify("warning", f"{text}. That gives a cap of zero, which removes a constituent.", ids[none])
                zero |= none
        return ids[zero]

    @staticmethod
    def with_leavers(found: Verdicts, weights: "pd.Series[float]", leavers: dict[str, Any]) -> Verdicts:
        """`adopt`'s verdicts over all incoming `weights`. `leavers` has the ids that fail, by outcome."""
        kept, ids = found.frame, weights.index
        result = verdicts(
            ids,
            fails={outcome: ids.isin(names) for outcome, names in leavers.items()}
            | {"no_weight": kept["outcome"].reindex(ids) == "no_weight"},
            passes={"bound": kept["outcome"].reindex(ids) == "bound"},
            before=kept["before"].reindex(ids).fillna(weights),
            after=kept["after"].reindex(ids, fill_value=0.0),
            bound_by=kept["bound_by"].reindex(ids, fill_value=""),
        )
        result.attrs = found.attrs
        return result

    def adopt(self, sheet: Worksheet, solution: Solution) -> Verdicts:
        """Make a solution the sheet's weights, record its notices and give its verdicts."""
        weighted = solution.after > 0
        sheet.weights = pd.Series(solution.after[weighted], index=solution.ids[weighted])
        for notice in solution.notices:
            sheet.notify(notice.level, notice.text, pd.Index(notice.security_ids))
        if self.averages:
            Setting(sheet, solution.ids).carry_anchors(self, solution.after)
        found = verdicts(
            solution.ids,
            fails={"no_weight": ~weighted},
            passes={"bound": list(map(bool, solution.bound_by))},
            before=solution.before,
            after=solution.after,
            bound_by=solution.bound_by,
        )
        found.attrs["groups"] = solution.groups
        if isinstance(solution, OptimisedSolution):
            found.attrs["limits"] = solution.report.rows
            sheet.settled |= {f"{self.id}.{at}": steps for at, steps in enumerate(solution.report.steps)}
            sheet.optimised_over[self.id] = solution.ids
        return found

    def group_report(self, sheet: Worksheet) -> list[GroupRow]:
        """What the rule would do to each limited group, starting from the sheet's present weights."""
        return self.solve(sheet, incoming_weights(self, sheet)).groups

    def solve(self, sheet: Worksheet, weights: "pd.Series[float]") -> Solution:
        """The limits applied to any of the sheet's lines, whose `weights` need not total 1. The sheet is unchanged."""
        ids, count = weights.index, len(weights)
        before = np.asarray(weights.to_numpy() / math.fsum(weights.tolist()), dtype=np.float64)
        if count <= self.equal_up_to_count:
            text = f"equal weight of {stated(1 / count)} for {self.equal_up_to_count} or fewer securities"
            return Solution(ids, before, np.full(count, 1 / count), [text] * count, [], [])
        if self._optimises(count):
            return self._optimised(sheet, pd.Series(before, ids).sort_index())
        solution = Solution(ids, before, before.copy(), [""] * count, [], [])
        for part in self._parts(sheet, ids, before):
            try:
                self._solve_part(sheet, part, solution)
            except CalculationError as error:
                raise CalculationError(f"{self._heading(part.name)}: {error}") from error
        return solution

    def _optimised(self, sheet: Worksheet, weights: "pd.Series[float]") -> Solution:
        ids, before = weights.index, np.asarray(weights, np.float64)
        try:
            report = optimised(self, Setting(sheet, ids), before)
        except CalculationError as error:
            raise CalculationError(f"{self.title}: {error}") from error
        after, groups, notices = report.weights, [], list(report.notices)
        for limit, _, _, group in report.limits:
            if group and isinstance(limit, Total):
                kind = "target" if limit.floor == limit.cap else "cap" if math.isfinite(limit.cap) else "floor"
                level = limit.floor if kind == "floor" else limit.cap
                groups.append(GroupRow(*group, kind, level, limit.of(before), limit.of(after)))
        if len(out := ids[after == 0]):
            text = f"{self.title}: the optimum gives no weight to {counted(len(out), 'security', 'securities')}."
            notices.append(Notice("note", text, tuple(out)))
        solution = OptimisedSolution(ids, before, after, report.bound_by, groups, notices)
        solution.report = report
        return solution

    def _heading(self, part: str) -> str:
        return f"{self.title} in {part}" if part else self.title

    def _parts(self, sheet: Worksheet, ids: "pd.Index[str]", weights: Floats) -> Iterator[_Part]:
        if not self.from_count <= len(ids) <= (self.to_count or math.inf):
            return
        at = sheet.market.register.positions(ids)
        rows, names = sheet.rows.at.searchsorted(at), sheet.market.register.names[at]
        companies = sheet.rows["company_id"][rows]
        values = {name: sheet.measure(name).to_numpy()[rows] for name in self.measures()}
        labels = labels_of(values[self.within.by]) if self.within else np.full(len(ids), "", dtype=object)
        shares = self._part_shares(self.within, labels, names) if self.within else {"": 1.0}
        for name in shares or sorted(set(labels)):
            members = np.flatnonzero(labels == name)
            own = {measure: column[members] for measure, column in values.items()}
            problem = Problem(self, names[members], companies[members], own, sheet.measure_titles)
            yield _Part(name, members, shares[name] if shares else math.fsum(weights[members]), problem)

    def _part_shares(self, parts: Parts, labels: Any, ids: Any) -> dict[str, float]:
        known = parts.shares.keys() or set(labels) - {""}
        if strays := [security for security, label in zip(ids, labels, strict=True) if label not in known]:
            raise CalculationError(f"{self.title}: {parts.by} gives no known part for {listing(strays, most=5)}.")
        if empty := sorted(known - set(labels)):
            raise CalculationError(f"{self.title}: there is no constituent in {listing(empty, 'or')}.")
        return {name: share / math.fsum(parts.shares.values()) for name, share in parts.shares.items()}

    def _solve_part(self, sheet: Worksheet, part: _Part, solution: Solution) -> None:
        problem, before = part.problem, solution.before[part.members]
        steps = problem.steps_needed(before)
        capped = problem.solve(before, steps, self._tie_rank(sheet, problem) if self.concentration else None)
        if (squeezed := capped.weights <= ROUNDING).any():
            at_limit = np.array(problem.bound_by(capped, steps))[squeezed]
            causes = listing(f"the {text}" for text in dict.fromkeys(at_limit) if text) or "the limits on others"
            raise CalculationError(f"No weight is left for {listing(problem.ids[squeezed], most=5)} under {causes}.")
        solution.after[part.members] = capped.weights * part.weight
        place = f" within {part.name}" if part.name else ""
        for position, text in zip(part.members.tolist(), problem.bound_by(capped, steps), strict=True):
            solution.bound_by[position] = text and text + place
        notes = list(self._relaxations(steps, sheet))
        for at, (name, value, group) in enumerate(problem.label_groups(problem.caps(steps).min(axis=0))):
            limits = {"target": group.cap} if group.floor == group.cap else {"floor": group.floor, "cap": group.cap}
            totals = float(before[group.members].sum()), float(capped.group_weights[at]) * part.weight
            solution.groups.extend(
                GroupRow(sheet.measure_titles[name], value + place, kind, limit * part.weight, *totals)
                for kind, limit in limits.items()
                if math.isfinite(limit)
            )
            if (target := self.groups[name].targets.get(value, 0) / 100) > group.cap + AT_LIMIT:
                short = f"{group.name} can hold only {stated(group.cap)} of its {stated(target)} target"
                notes.append(f"{short}. The rest goes equally to the groups with room.")
        solution.notices.extend(Notice("note", f"{self._heading(part.name)}: {note}") for note in notes)

    @staticmethod
    def _tie_rank(sheet: Worksheet, problem: Problem) -> Positions:
        fmc = sheet.valuation(sheet.event.price_date)["fmc"].reindex(problem.ids).to_numpy()
        return np.lexsort((problem.ids.astype(str), -fmc)).argsort()

    def _relaxations(self, steps: int, sheet: Worksheet) -> Iterator[str]:
        for step in [*range(1, min(steps, _STEPS_LISTED)), *([steps] if steps else [])]:
            rises = [f"the stock cap is {number(self.stock_cap_after(step))}%"] if self.stock_cap_relax_by else []
            rises += [
                f"the multiple of {sheet.measure_titles[name]} is {number(multiple.after(step))}"
                for name, multiple in self.multiples.items()
                if multiple.relax_by
            ]
            yield f"The limits cannot be met, so at relaxation step {step:,} of {steps:,} {listing(rises)}."

    def breaches(self, sheet: Worksheet, weights: "pd.Series[float]") -> list[str]:
        final, ids = np.asarray(weights, dtype=np.float64), sheet.optimised_over.get(self.id, weights.index)
        if self._optimises(len(ids)):
            steps = [int(sheet.settled.get(f"{self.id}.{at}", 0)) for at in range(len(self.relax))]
            weights = weights.reindex(ids.union(weights.index), fill_value=0.0)
            setting, final = Setting(sheet, weights.index), np.asarray(weights, np.float64)
            return list(broken_optimised_limits(self.eased(steps), setting, final))
        if len(final) <= self.equal_up_to_count:
            equal = 1 / len(final)
            return [text for name, weight in weights.items() for text in outside(str(name), weight, equal, equal)]
        found: list[str] = []
        for part in self._parts(sheet, weights.index, final):
            total = math.fsum(final[part.members])
            found += outside(part.name or "the index", total, part.weight, part.weight)
            place = f"Within {part.name}: " if part.name else ""
            found += [place + text for text in broken_limits(part.problem, final[part.members] / total)]
        return found

    def describe(self) -> str:
        text = []
        if self.equal_up_to_count:
            text.append(f"With {self.equal_up_to_count} or fewer securities, all weigh the same and no limit applies.")
        if self.from_count > 1 or self.to_count:
            span = f"to {self.to_count}" if self.to_count else "or more"
            text.append(f"These limits apply with {self.from_count} {span} securities.")
        if self.within:
            shares = self.within.shares
            parts = listing(f"{name} {stated(share / sum(shares.values()))}" for name, share in shares.items())
            weighing = f"The parts weigh: {parts}" if shares else "Each keeps its weight"
            text.append(f"Limits are shares of each part by {self.within.by}, which is solved alone. {weighing}.")
        return " ".join([*text, *self.sentences(), self.aim()])

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "zero_cap":
            return "Its cap is a multiple of a measure that is zero, as after a long suspension. It leaves."
        if verdict.outcome == "no_weight":
            return f"Its weight was {percent(verdict.before, 4)}, and the best weights under the limits give it none."
        if self.is_optimised and not verdict.bound_by and abs(verdict.after - verdict.before) > AT_LIMIT:
            aim = "follow the parent within its limits" if self.objective else "keep its limits"
            change = f"from {percent(verdict.before, 4)} to {percent(verdict.after, 4)}"
            return f"It is at no limit of its own. Its weight goes {change} so that the index can {aim}."
        return explain_change(verdict)
