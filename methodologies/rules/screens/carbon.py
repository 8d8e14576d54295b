"""Exclusion for carbon intensity."""

import json
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.citations import citing
from methodologies.data.panel import Flags
from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.numerics.buffers import best_first, ranks_within
from methodologies.phrases import counted, number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.bounds import keeps
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.worksheet import Worksheet

_Z_SCORE, _PLACES = "Z-score", 4


def _rounded(value: float) -> str:
    return number(round(value, _PLACES))


def shown_z_scores(verdicts: pd.DataFrame) -> "pd.Series[float]":
    """From the stored verdicts of a `carbon_outliers` rule, whose `figures` are JSON text; NaN where none is shown.

    An outlier takes a value just above the one shown, so that rounding down to the limit does not let it pass.
    """
    shown = (dict(json.loads(each)).get(_Z_SCORE, "nan") for each in verdicts["figures"])
    z = pd.Series([float(text.replace(",", "")) for text in shown], verdicts.index)
    return z.where(verdicts["passed"], z + 10.0 ** -(_PLACES + 2))


class CarbonOutliers(Rule):
    """The z-score of carbon-to-revenue, against a sample of the companies that the earlier rules leave.

    The sample has the lines whose `score` reaches `sample_from`, and the `sample_first` by `score` and then `size`. Of
    those with a ratio, `trim_pct` (rounded down) are dropped from each end. A company with no ratio passes.

    The z-scores stay in the result's measures, for `carbon_scores_of_index`.
    """

    kind = "carbon_outliers"
    stage = Stage.SCREEN
    figures = {
        "ratio": Figure("Carbon-to-revenue, tCO2e per US$ million"),
        "z": Figure(_Z_SCORE, _rounded),
        "mean": Figure("Sample mean", _rounded),
        "deviation": Figure("Sample deviation", _rounded),
        "sampled": Figure("Sample after trimming"),
    }

    score: Slug
    size: Slug
    sample_from: float | None = None
    sample_first: int = Field(0, ge=0)
    sample_stand_ins: bool = True
    """Whether a receipt or other listing can bring its company into the sample."""
    trim_pct: float = Field(ge=0, lt=50)
    z_above: float = Field(gt=0)

    @model_validator(mode="after")
    def _has_a_sample(self) -> Self:
        if self.sample_from is None and not self.sample_first:
            raise ValueError("give sample_from or sample_first")
        return self

    def datasets(self) -> tuple[str, ...]:
        return ("carbon",)

    def measures(self) -> tuple[str, ...]:
        return (self.score, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = sheet.by_company(sheet.market.as_of("carbon", sheet.event.reference_date))
        ratio = rows["carbon_to_revenue"].to_numpy(np.float64)
        sample = np.sort(ratio[self._sampled(sheet) & ~np.isnan(ratio)])
        cut = ranks_within(self.trim_pct, len(sample))
        sample = sample[cut : len(sample) - cut]
        mean = deviation = np.nan
        if len(sample) and sample[0] < sample[-1]:
            mean, deviation = sample.mean(), sample.std(ddof=1)
        else:
            text = f"{self.title} excludes nobody: its sample of {counted(len(sample), 'ratio')} has no deviation."
            sheet.notify("warning", text)
        z = (ratio - mean) / deviation
        sheet.measures.put(self.id, sheet.spread(z), sheet.rows.index, "")
        return verdicts(
            rows.index,
            fails={"outlier": keeps(z, "above", self.z_above)},
            passes={"not_covered": np.isnan(ratio), "no_sample": np.isnan(z)},
            source=citing(rows),
            ratio=ratio,
            z=z,
            mean=mean,
            deviation=deviation,
            sampled=len(sample),
        )

    def _sampled(self, sheet: Worksheet) -> Flags:
        seen = in_parent(sheet)
        left, score = sheet.left[seen], values_of(sheet, self.score)[seen]
        if not self.sample_stand_ins:
            left = left & ~sheet.parent["stands_in"].to_numpy(bool)
        left = left & ~sheet.parent["company_id"].where(left).duplicated().to_numpy()
        sampled = score >= (np.inf if self.sample_from is None else self.sample_from)
        sampled[best_first(left, score, values_of(sheet, self.size)[seen])[: self.sample_first]] = True
        return np.asarray(sampled & left)

    def describe(self) -> str:
        parts = [f"the first {self.sample_first} by {self.score} and then {self.size}"] if self.sample_first else []
        parts += [] if self.sample_from is None else [f"all whose {self.score} is at least {number(self.sample_from)}"]
        return (
            f"A company whose carbon-to-revenue z-score is above {number(self.z_above)} is out; one with no ratio "
            f"stays. Of the securities left by the rules above, the sample is {', and '.join(parts)}, less "
            f"{number(self.trim_pct)}% at each end."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "not_covered":
            return "It has no carbon-to-revenue ratio, which does not exclude it."
        ratio = f"Carbon-to-revenue is {number(verdict.ratio)} tCO2e per US$ million"
        if verdict.outcome == "no_sample":
            return f"{ratio}, but the sample gives no z-score."
        return f"{ratio}, a z-score of {_rounded(verdict.z)}; above {number(self.z_above)} is excluded."


class CarbonScoresOfIndex(Rule):
    """Each company's z-score from the `carbon_outliers` rule of another index. A company with none there passes."""

    kind = "carbon_scores_of_index"
    stage = Stage.SCREEN
    figures = {"z": Figure(_Z_SCORE, _rounded)}

    index: Slug
    rule: Slug
    z_above: float = Field(gt=0)

    def rests_on(self) -> tuple[str, ...]:
        return (self.index,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        upstream = sheet.upstream[self.index]
        result = f"{self.index} after {upstream.effective_date}"
        if self.rule not in upstream.measures:
            raise CalculationError(f"{self.title}: the result of {result} has no z-scores. Calculate it again first.")
        theirs = upstream.measures[self.rule].groupby(upstream.lines["company_id"]).max()
        z = theirs.reindex(sheet.parent_rows["company_id"]).to_numpy(np.float64)
        fails = {"outlier": keeps(z, "above", self.z_above)}
        return verdicts(sheet.parent_rows.index, fails=fails, passes={"no_score": np.isnan(z)}, source=result, z=z)

    def describe(self) -> str:
        return (
            f"A company whose carbon-to-revenue z-score in {self.index} is above {number(self.z_above)} is out; one "
            "with no z-score stays."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "no_score":
            return f"It has no carbon-to-revenue z-score in {verdict.source}, which does not exclude it."
        return (
            f"Its carbon-to-revenue z-score in {verdict.source} is {_rounded(verdict.z)}; above "
            f"{number(self.z_above)} is excluded."
        )
