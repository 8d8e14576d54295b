"""A minimum that falls until one group has enough eligible securities."""

import math
from typing import Self

from pydantic import Field, model_validator

from methodologies.model import Slug
from methodologies.phrases import number
from methodologies.rules.base import Verdicts
from methodologies.rules.screens.threshold import Threshold
from methodologies.rules.worksheet import Worksheet


class YieldingThreshold(Threshold):
    """`at_least` falls by `step` at a time, for every line, until `count` of `group` pass it and the earlier rules.

    `for_current` keeps its proportion. The last step is the lowest above zero.
    """

    kind = "yielding_threshold"

    step: float = Field(gt=0)
    group_by: Slug
    group: str
    count: int = Field(ge=1)

    @model_validator(mode="after")
    def _is_a_minimum(self) -> Self:
        if self.at_least is None or not self.at_least / 100 <= self.step < self.at_least:
            raise ValueError("give at_least, and a step below it that is at least a hundredth of it")
        return self

    def measures(self) -> tuple[str, ...]:
        return (*super().measures(), self.group_by)

    def apply(self, sheet: Worksheet) -> Verdicts:
        wanted = (sheet.left & (sheet.measure(self.group_by) == self.group).to_numpy())[sheet.rows["in_parent"]]
        stated = self.at_least or 0
        for steps in range(math.ceil(stated / self.step)):
            limit = stated - steps * self.step
            eased = None if self.for_current is None else self.for_current * limit / stated
            result = Threshold.apply(self.model_copy(update={"at_least": limit, "for_current": eased}), sheet)
            if steps:
                text = f"Fewer than {self.count} are eligible in {self.group}, so the limit falls to {number(limit)}."
                sheet.notify("note", f"{self.title}: {text}")
            if (result["passed"] & wanted).sum() >= self.count:
                break
        return result

    def describe(self) -> str:
        return (
            f"{super().describe()} While fewer than {self.count} are eligible in {self.group}, the limit falls by "
            f"{number(self.step)} at a time, and that for current constituents in proportion."
        )
