"""The highest of several measures."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.model import Slug
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure, in_parent, values_of
from methodologies.rules.worksheet import Worksheet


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
