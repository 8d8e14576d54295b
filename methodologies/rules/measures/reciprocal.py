"""One over another measure."""

from typing import Any

import numpy as np

from methodologies.model import Slug
from methodologies.numerics.statistics import quotient
from methodologies.phrases import number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure, in_parent, values_of
from methodologies.rules.worksheet import Worksheet


class Reciprocal(Measure):
    """A line whose measure is missing or zero has none, and is out."""

    kind = "reciprocal"
    figures = {"value": Figure("Reciprocal")}

    of: Slug

    def measures(self) -> tuple[str, ...]:
        return (self.of,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        given = values_of(sheet, self.of)[in_parent(sheet)]
        value = quotient(np.ones(len(given)), given)
        self.publish(sheet, value)
        title = sheet.measure_titles[self.of]
        return verdicts(sheet.parent_rows.index, fails={"undefined": np.isnan(value)}, value=value, measure=title)

    def describe(self) -> str:
        return f"The measure is one over {self.of}."

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return f"{verdict.measure} is missing or zero, so it has no reciprocal."
        return f"{verdict.measure} has a reciprocal of {number(verdict.value)}."
