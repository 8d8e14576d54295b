"""Weights for companies, split among their lines."""

import math
from typing import Any

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.phrases import listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.weighting.changes import weight_figure
from methodologies.rules.worksheet import Worksheet


class CompanyProportional(Rule):
    """`by` is a measure of the company, which counts once. Its selected lines share that by `split_by`."""

    kind = "company_proportional"
    stage = Stage.WEIGHTING
    figures = {
        "share": Figure("Share of its company", lambda share: percent(share, 2)),
        "weight": weight_figure("Weight"),
    }

    by: Slug
    split_by: Slug

    def measures(self) -> tuple[str, ...]:
        return (self.by, self.split_by)

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen, lines = sheet.left, sheet.remaining
        value, size = (values_of(sheet, name)[seen] for name in self.measures())
        if (unusable := ~((value > 0) & (size > 0))).any():
            fault = f"{self.by} or {self.split_by} is missing or not above zero"
            raise CalculationError(f"{self.title}: {fault} for {listing(lines.index[unusable], most=5)}.")
        company = pd.factorize(lines["company_id"])[0]
        share = size / np.bincount(company, size)[company]
        sheet.weights = pd.Series(value * share / math.fsum(value * share), lines.index)
        measure, split = (sheet.measure_titles[name] for name in self.measures())
        return verdicts(lines.index, weight=sheet.weights, value=value, share=share, measure=measure, split=split)

    def describe(self) -> str:
        return (
            f"Companies are weighted in proportion to {self.by}. A company's lines share its weight by {self.split_by}."
        )

    def explain(self, verdict: Any) -> str:
        part = f", of which this line has {percent(verdict.share)} by {verdict.split}" if verdict.share < 1 else ""
        weight = percent(verdict.weight, 4)
        return f"The company's {verdict.measure} is {number(verdict.value)}{part}: a weight of {weight}."
