"""A definition's limits, turned into the solver's arrays for one set of securities."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodologies.errors import CalculationError
from methodologies.numerics.capping import Bound, Capped, cap_weights, company_limits
from methodologies.numerics.constraints import AT_LIMIT, ROUNDING, Concentration, Floats, Group, InfeasibleError, stated
from methodologies.numerics.shortfall import shared_equally
from methodologies.phrases import counted, listing, number
from methodologies.rules.weighting.limit_terms import LimitTerms, label_text

Objects = NDArray[np.object_]


def labels_of(values: NDArray[Any]) -> Objects:
    spelt: dict[Any, str] = {}
    return np.array([spelt.get(v) or spelt.setdefault(v, label_text(v)) for v in values.tolist()], dtype=object)


class LabelGroup(NamedTuple):
    measure: str
    value: str
    group: Group


class Problem:
    """`values` and `titles` are by measure id. `steps` counts relaxations, with 0 for the limits as stated."""

    def __init__(
        self,
        terms: LimitTerms,
        ids: Objects,
        companies: Objects,
        values: Mapping[str, NDArray[Any]],
        titles: Mapping[str, str],
    ) -> None:
        self.terms, self.ids, self.companies, self.titles = terms, ids, companies, titles
        self.labels = {name: labels_of(values[name]) for name in (*terms.tiers, *terms.groups)}
        self.shares = {name: self._shares(name, values[name]) for name in terms.multiples}
        self.floor = (terms.floor_pct or 0) / 100
        large = terms.concentration
        self.concentration = Concentration(large.above_pct / 100, large.total_pct / 100) if large else None
        self._fixed_caps = [self.tier_caps(name) for name in terms.tiers]
        self._company_groups: list[Group] = []
        if terms.company_cap_pct:
            line_caps, self._company_groups = company_limits(companies, terms.company_cap_pct / 100)
            self._fixed_caps.append(line_caps)

    def _refuse(self, unusable: Any, name: str, fault: str) -> None:
        if np.any(unusable):
            raise CalculationError(f"{self.titles[name]} {fault} for {listing(self.ids[unusable], most=5)}.")

    def _shares(self, name: str, values: NDArray[Any]) -> Floats:
        if values.dtype.kind not in "fiu":
            raise CalculationError(f"{self.titles[name]} is not a number, so no cap can be a multiple of it.")
        self._refuse(~(np.isfinite(values) & (values > 0)), name, "sets a cap, but is missing or not above zero")
        return np.asarray(values / math.fsum(values.tolist()), dtype=np.float64)

    def tier_caps(self, name: str) -> Floats:
        tiers = self.terms.tiers[name]
        caps: Floats = np.array([tiers.get(label, math.nan) for label in self.labels[name]]) / 100
        self._refuse(np.isnan(caps), name, f"sets a cap, but is not {listing(tiers, 'or')}")
        return caps

    def caps(self, steps: int) -> Floats:
        """A row for each source of caps, in the order of `_cap_text`."""
        multiples = [self.shares[name] * multiple.after(steps) for name, multiple in self.terms.multiples.items()]
        return np.array(
            [np.full(len(self.ids), self.terms.stock_cap_after(steps) / 100), *self._fixed_caps, *multiples]
        )

    def _cap_text(self, source: int, position: int, steps: int) -> str:
        terms = self.terms
        if source == 0:
            return f"{number(terms.stock_cap_after(steps))}% stock cap"
        if source <= len(terms.tiers):
            name = list(terms.tiers)[source - 1]
            label = self.labels[name][position]
            return f"{number(terms.tiers[name][label])}% cap for {self.titles[name]} {label}"
        if source == len(self._fixed_caps):
            return f"{number(terms.company_cap_pct or 100)}% company cap"
        name, multiple = list(terms.multiples.items())[source - len(self._fixed_caps) - 1]
        return f"cap of {number(multiple.after(steps))} x its share of {self.titles[name]}"

    def label_groups(self, caps: Floats) -> Iterator[LabelGroup]:
        for name, limits in self.terms.groups.items():
            labels = self.labels[name]
            targets = self._targets(name, caps)
            each = set(labels.tolist()) - {""} if limits.cap_pct or limits.floor_pct else set()
            for value in sorted(each | limits.named):
                floor = targets.get(value, limits.floors.get(value, limits.floor_pct or -math.inf) / 100)
                cap = targets.get(value, limits.caps.get(value, limits.cap_pct or math.inf) / 100)
                members = np.flatnonzero(labels == value)
                title = f"{self.titles[name]} {value}{'' if len(members) else ' (which has no constituent)'}"
                yield LabelGroup(name, value, Group(title, members, floor, cap))

    def _targets(self, name: str, caps: Floats) -> dict[str, float]:
        limits, labels = self.terms.groups[name], self.labels[name]
        targets = np.array(list(limits.targets.values())) / 100
        if limits.covers_all:
            strays = np.array([label not in limits.targets for label in labels])
            self._refuse(strays, name, f"has targets that total 100%, but is not {listing(limits.targets, 'or')}")
        if limits.shortfall == "equally":
            room = caps.copy()
            for company in self._company_groups:
                room[company.members] *= min(1, company.cap / caps[company.members].sum())
            capacities = np.array([room[labels == value].sum() for value in limits.targets])
            if capacities.sum() >= 1 - ROUNDING:
                targets = shared_equally(targets, capacities)
        return dict(zip(limits.targets, targets.tolist(), strict=True))

    def _groups(self, caps: Floats) -> list[Group]:
        return [*(each.group for each in self.label_groups(caps)), *self._company_groups]

    def _attempt(self, start: Floats, steps: int, tie_rank: Any) -> Capped:
        caps = self.caps(steps).min(axis=0)
        groups, limit = self._groups(caps), self.concentration
        return cap_weights(start, caps=caps, floors=self.floor, groups=groups, concentration=limit, tie_rank=tie_rank)

    def solve(self, start: Floats, steps: int, tie_rank: Any = None) -> Capped:
        try:
            return self._attempt(start, steps, tie_rank)
        except InfeasibleError as error:
            raise CalculationError(self._conflict(error, steps)) from error

    def steps_needed(self, start: Floats) -> int:
        """The fewest relaxations that leave a solution, which does not depend on `start`."""

        def suffice(steps: int) -> bool:
            try:
                self._attempt(start, steps, None)
            except InfeasibleError:
                return False
            return True

        if not self.terms.can_relax or suffice(0):
            return 0
        rises = [m.relax_by * self.shares[name].min() for name, m in self.terms.multiples.items() if m.relax_by]
        until_void = math.ceil(1 / min([*rises, (self.terms.stock_cap_relax_by or 100) / 100]))
        self.solve(start, until_void)
        return bisect_left(range(until_void), True, lo=1, key=suffice)

    def bound_by(self, capped: Capped, steps: int) -> list[str]:
        sources, texts = self.caps(steps), [""] * len(self.ids)
        caps, lowest = sources.min(axis=0), sources.argmin(axis=0)
        groups = self._groups(caps)
        for position in np.flatnonzero(capped.bound_by != Bound.NONE).tolist():
            bound = int(capped.bound_by[position])
            if bound >= 0:
                texts[position] = groups[bound].limit(capped.group_weights[bound] >= groups[bound].cap - AT_LIMIT)
            elif bound == Bound.CAP:
                figure = f"{stated(caps[position])} " if lowest[position] > len(self._fixed_caps) else ""
                texts[position] = figure + self._cap_text(lowest[position], position, steps)
            elif bound == Bound.FLOOR:
                texts[position] = f"{stated(self.floor)} floor"
            elif self.concentration:
                texts[position] = self.concentration.limit()
        return texts

    def _conflict(self, error: InfeasibleError, steps: int) -> str:
        sources = self.caps(steps)
        caps, lowest = sources.min(axis=0), sources.argmin(axis=0)
        held: dict[str, list[int]] = {}
        for position in error.capped.tolist():
            held.setdefault(self._cap_text(lowest[position], position, steps), []).append(position)
        limits = [self._held(text, members, caps[members].sum()) for text, members in held.items()]
        if floored := error.floored.tolist():
            limits.append(self._held(f"{stated(self.floor)} floor", floored, self.floor * len(floored)))
        relaxed = ", however far they are relaxed" if steps else ""
        return f"These limits cannot be met together{relaxed}: {'; '.join([*limits, *error.others])}."

    def _held(self, limit: str, members: list[int], total: float) -> str:
        names = listing(self.ids[members], most=3)
        return f"the {limit} on {counted(len(members), 'security', 'securities')} ({names}), {stated(total)} in all"
