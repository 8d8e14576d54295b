"""Measures taken from other indices' results."""

from typing import Any

import pandas as pd

from methodologies.data.arrays import among
from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.phrases import number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure
from methodologies.rules.worksheet import Worksheet


class IndexConstituent(Measure):
    """For a company in another index's result, its `measure` there, or 1 if none is named. For any other, zero."""

    kind = "index_constituent"
    figures = {"value": Figure("Value")}

    index: Slug
    measure: Slug | None = None

    def rests_on(self) -> tuple[str, ...]:
        return (self.index,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        upstream = sheet.upstream[self.index]
        result = f"{self.index} after {upstream.effective_date}"
        held = upstream.lines[upstream.lines["status"] == "in"]
        if self.measure and self.measure not in upstream.measures:
            raise CalculationError(f"{self.title}: the result of {result} has no measure {self.measure}.")
        theirs = upstream.measures[self.measure][held.index] if self.measure else pd.Series(1.0, held.index)
        value = theirs.groupby(held["company_id"]).max().reindex(sheet.parent["company_id"]).fillna(0).to_numpy(float)
        self.publish(sheet, value)
        inside = among(sheet.parent_rows["company_id"], held["company_id"])
        return verdicts(sheet.parent_rows.index, passes={"outside": ~inside}, source=result, value=value)

    def describe(self) -> str:
        takes = f"its {self.measure} there" if self.measure else "1"
        return f"A company in {self.index} at the open after the effective date takes {takes}; any other takes 0."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "outside":
            return f"Not a constituent of {verdict.source}."
        there = f", where its {self.measure} is {number(verdict.value)}" if self.measure else ""
        return f"A constituent of {verdict.source}{there}."
