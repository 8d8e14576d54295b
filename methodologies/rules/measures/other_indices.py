"""Measures taken from other indices' results, and the highest of several measures."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure, in_parent, values_of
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


class Highest(Measure):
    """The highest of the measures, or its name. Of equal ones the first counts; with none above zero it is out."""

    kind = "highest"
    figures = {"name": Figure("Highest in", str), "value": Figure("Value")}

    of: dict[str, Slug] = Field(min_length=2)
    gives: Literal["value", "name"] = "value"

    def measures(self) -> tuple[str, ...]:
        return tuple(self.of.values())

    @property
    def screens(self) -> bool:
        return True

    def apply(self, sheet: Worksheet) -> Verdicts:
        values = np.nan_to_num([values_of(sheet, name)[in_parent(sheet)] for name in self.of.values()])
        value = values.max(axis=0)
        names = pd.Series(np.array(list(self.of))[values.argmax(axis=0)], sheet.parent_rows.index, dtype="str")
        names = names.where(value > 0)
        if self.gives == "value":
            self.publish(sheet, value)
        else:
            sheet.measures[self.id] = names.reindex(sheet.rows.index)
        shared = (values > 0).sum(axis=0) > 1
        return verdicts(names.index, fails={"none": value <= 0}, passes={"shared": shared}, name=names, value=value)

    def describe(self) -> str:
        parts = listing(f"{name} ({measure})" for name, measure in self.of.items())
        takes = "takes the highest" if self.gives == "value" else "belongs to the highest"
        return f"A company {takes} of {parts}; of equal ones, the first. With none above zero it is out."

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return f"It has no score in {listing(self.of, 'or')}."
        once = " It has a score in another too, and counts once." if verdict.outcome == "shared" else ""
        return f"It scores {number(verdict.value)} in {verdict.name}.{once}"
