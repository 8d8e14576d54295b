"""Equal weights."""

from typing import Any

import pandas as pd

from methodologies.phrases import percent
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import weight_figure
from methodologies.rules.worksheet import Worksheet


class EqualWeights(Rule):
    """The same weight for each remaining line."""

    kind = "equal_weights"
    stage = Stage.WEIGHTING
    figures = {"weight": weight_figure("Weight")}

    def apply(self, sheet: Worksheet) -> Verdicts:
        ids = sheet.remaining_rows.index
        sheet.weights = pd.Series(1 / len(ids), ids)
        return verdicts(ids, weight=sheet.weights, selected=len(ids))

    def describe(self) -> str:
        return "Constituents have equal weights on the price date."

    def explain(self, verdict: Any) -> str:
        return f"Each of the {verdict.selected:,} selected weighs {percent(verdict.weight, 4)}."
