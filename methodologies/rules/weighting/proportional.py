"""Weights in proportion to measures."""

import math
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.phrases import listing, percent
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.weighting.changes import weight_figure
from methodologies.rules.worksheet import Worksheet


class Proportional(Rule):
    """Each remaining line's product of the measures in `by`, over the total. Every product must be above zero."""

    kind = "proportional"
    stage = Stage.WEIGHTING
    figures = {"weight": weight_figure("Weight")}

    by: tuple[Slug, ...] = Field(min_length=1)

    def measures(self) -> tuple[str, ...]:
        return self.by

    def apply(self, sheet: Worksheet) -> Verdicts:
        ids = sheet.remaining_rows.index
        basis = np.prod([values_of(sheet, name)[sheet.left] for name in self.by], axis=0)
        if not (basis > 0).all():
            unusable = listing(ids[~(basis > 0)], most=5)
            raise CalculationError(f"{self.title}: {' x '.join(self.by)} is missing or not above zero for {unusable}.")
        # An exact sum does not depend on the order or the machine, so a replay gives the same digits.
        weights = basis / math.fsum(basis.tolist())
        sheet.weights = pd.Series(weights.copy(), ids, copy=False)
        titles = " times ".join(sheet.measure_titles[name] for name in self.by)
        return verdicts(ids, weight=weights, basis=titles, selected=len(ids))

    def describe(self) -> str:
        return f"Constituents are weighted in proportion to {' times '.join(self.by)}."

    def explain(self, verdict: Any) -> str:
        return f"Its {verdict.basis} is {percent(verdict.weight, 4)} of the total of the {verdict.selected:,} selected."
