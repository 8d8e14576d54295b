"""A limit on any measure."""

from functools import lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from methodologies.model import Slug
from methodologies.phrases import number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.bounds import Bound, keeps, with_unit
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet

_BOUNDS: tuple[Bound, ...] = ("at_least", "above", "at_most", "below")


@lru_cache(maxsize=256)
def _limit_text(bound: Bound, limit: float, unit: str) -> str:
    return f"{bound.replace('_', ' ')} {with_unit(limit, unit)}"


class Threshold(Rule):
    """One bound, in the measure's own unit. `for_current` takes its place for current constituents.

    `for_groups` has, by label measure, the limits of the labels that have their own. `current_bound` is for a
    methodology that words the limit for current constituents differently.
    """

    kind = "threshold"
    stage = Stage.SCREEN
    figures = {"value": Figure("Value"), "limit": Figure("Limit")}

    measure: Slug
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    for_current: float | None = None
    current_bound: Bound | None = None
    for_groups: dict[Slug, dict[str, float]] = {}

    @model_validator(mode="after")
    def _has_one_bound(self) -> Self:
        if sum(getattr(self, name) is not None for name in _BOUNDS) != 1:
            raise ValueError("give one of at_least, above, at_most and below")
        return self

    @property
    def _bound(self) -> Bound:
        if self.at_least is not None:
            return "at_least"
        return "above" if self.above is not None else "at_most" if self.at_most is not None else "below"

    def measures(self) -> tuple[str, ...]:
        return (self.measure, *self.for_groups)

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen = in_parent(sheet)
        value, limit = values_of(sheet, self.measure)[seen], np.full(seen.sum(), getattr(self, self._bound))
        for name, limits in self.for_groups.items():
            for label, own in limits.items():
                limit[(sheet.measure(name) == label).to_numpy()[seen]] = own
        eased = sheet.incumbent[seen] & (self.for_current is not None)
        limit[eased] = self.for_current
        kept = np.where(eased, keeps(value, self.current_bound or self._bound, limit), keeps(value, self._bound, limit))
        return verdicts(
            sheet.parent_rows.index,
            fails={"missing": np.isnan(value), "outside": ~kept},
            value=value,
            limit=limit,
            eased=eased,
            measure=sheet.measure_titles[self.measure],
            unit=sheet.measure(self.measure).attrs.get("unit", ""),
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        def sentence(verdict: Any) -> str:
            bound = self.current_bound if verdict.eased and self.current_bound else self._bound
            has = "none" if verdict.outcome == "missing" else with_unit(verdict.value, verdict.unit)
            return f"Needs {verdict.measure} {_limit_text(bound, verdict.limit, verdict.unit)}; has {has}."

        return {verdict.Index: sentence(verdict) for verdict in failing(found, "missing", "outside")}

    def describe(self) -> str:
        limit = f"{self._bound.replace('_', ' ')} {number(getattr(self, self._bound))}"
        for name, limits in self.for_groups.items():
            limit += "".join(f", or {number(own)} where its {name} is {label}" for label, own in limits.items())
        bound = f"{self.current_bound.replace('_', ' ')} " if self.current_bound else ""
        eased = "" if self.for_current is None else f", or {bound}{number(self.for_current)} for a current constituent"
        return f"A security's {self.measure} must be {limit}{eased}."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "missing":
            return f"{verdict.measure} is missing."
        who = "a current constituent needs" if verdict.eased else "it must be"
        bound = self.current_bound if verdict.eased and self.current_bound else self._bound
        limit = _limit_text(bound, verdict.limit, verdict.unit)
        return f"{verdict.measure} is {with_unit(verdict.value, verdict.unit)}; {who} {limit}."
