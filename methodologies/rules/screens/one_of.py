"""Eligibility by a label."""

from typing import Any

from pydantic import Field

from methodologies.model import Slug
from methodologies.phrases import listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import in_parent
from methodologies.rules.worksheet import Worksheet


class OneOf(Rule):
    """A line is out unless an earlier rule's label for it is one of `values`."""

    kind = "one_of"
    stage = Stage.SCREEN
    admits_lines = True
    figures = {"value": Figure("Value", str)}

    measure: Slug
    values: tuple[str, ...] = Field(min_length=1)

    def measures(self) -> tuple[str, ...]:
        return (self.measure,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        value = sheet.measure(self.measure)[in_parent(sheet)]
        fails = {"missing": value.isna() | (value == ""), "other": ~value.isin(self.values)}
        return verdicts(value.index, fails=fails, value=value, measure=sheet.measure_titles[self.measure])

    def describe(self) -> str:
        return f"A security's {self.measure} must be {listing(self.values, 'or')}."

    def explain(self, verdict: Any) -> str:
        if verdict.passed:
            return f"{verdict.measure} is {verdict.value}, which is eligible."
        value = "missing" if verdict.outcome == "missing" else verdict.value
        return f"{verdict.measure} is {value}; it must be {listing(self.values, 'or')}."
