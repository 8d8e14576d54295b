"""The order in which kinds of securities come to a ranked selection."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.model import Model, Slug
from methodologies.numerics.buffers import best_first
from methodologies.phrases import counted
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.worksheet import Worksheet


class SetAside(Model):
    """`count` places, filled from the highest `rank_by` down, with at most `per_group` from one label of `group_by`."""

    count: int = Field(ge=1)
    rank_by: Slug
    group_by: Slug
    per_group: int = Field(ge=1)


class Precedence(Rule):
    """For the `first_by` of a ranked selection: 1 for a remaining line whose label `of` is `preferred`, else 0.

    With `set_aside`, the other lines that fill those places have 2. Ties there go to the lower id.
    """

    kind = "precedence"
    stage = Stage.MEASURE
    figures = {"label": Figure("Kind", str), "value": Figure("Precedence")}

    of: Slug
    preferred: str
    set_aside: SetAside | None = None

    def measures(self) -> tuple[str, ...]:
        return (self.of, *((self.set_aside.rank_by, self.set_aside.group_by) if self.set_aside else ()))

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen = sheet.left
        label = sheet.measure(self.of)[seen]
        value, crowded = (label == self.preferred).to_numpy(np.float64, copy=True), np.zeros(len(label), dtype=bool)
        if aside := self.set_aside:
            groups, taken = sheet.measure(aside.group_by)[seen].tolist(), Counter[str]()
            order = best_first(values_of(sheet, aside.rank_by)[seen])
            for at in order[value[order] == 0].tolist():
                if taken.total() == aside.count:
                    break
                crowded[at] = taken[groups[at]] == aside.per_group
                if not crowded[at]:
                    value[at] = 2
                    taken[groups[at]] += 1
        sheet.measures[self.id] = pd.Series(value, label.index).reindex(sheet.rows.index)
        passes = {"set_aside": value == 2, "preferred": value == 1, "crowded": crowded}
        return verdicts(label.index, passes=passes, label=label, value=value, measure=sheet.measure_titles[self.of])

    def describe(self) -> str:
        text = f"Securities whose {self.of} is {self.preferred} rank ahead of the others."
        if not (aside := self.set_aside):
            return text
        return (
            f"{text} But the {aside.count} others with the highest {aside.rank_by} rank first of all, with at most "
            f"{aside.per_group} from one {aside.group_by}."
        )

    def explain(self, verdict: Any) -> str:
        start, aside = f"{verdict.measure} is {verdict.label}", self.set_aside
        if aside and verdict.outcome == "set_aside":
            return f"{start}, and it takes one of the {counted(aside.count, 'place')} set aside for such securities."
        if verdict.outcome == "preferred":
            return f"{start}, which has precedence."
        full = ""
        if aside and verdict.outcome == "crowded":
            full = f", and its group already has {aside.per_group} of the places set aside"
        return f"{start}{full}, so it ranks after those that are {self.preferred}."
