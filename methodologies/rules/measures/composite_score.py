"""One score from several measures."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.panel import Floats
from methodologies.model import Model, Slug
from methodologies.numerics.factor_scores import factor_score, standardised, winsorised
from methodologies.phrases import listing, number, percent
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure, values_of
from methodologies.rules.measures.own_data import parent_labels
from methodologies.rules.worksheet import Worksheet


class Ingredient(Model):
    """One measure's part in a composite score."""

    weight: float = Field(default=1, gt=0)
    """How much it counts against the others. The weights need not total 1 or 100."""
    best: Literal["highest", "lowest"] = "highest"
    """Which end of the measure scores well."""


class CompositeScore(Measure):
    """One score from several measures: each is put on a common scale, and their weighted mean is taken.

    The scale is set by all of the parent's securities that have a value, excluded ones too. A higher score is better.
    """

    kind = "composite_score"
    figures = {"score": Figure("Score")}

    of: dict[Slug, Ingredient] = Field(min_length=1)
    """The earlier measures to combine, each with its weight and direction."""
    scale: Literal["z_score", "percentile"] = "z_score"
    """A z-score counts standard deviations from the mean. A percentile runs from 0 for the worst to 100 for the best,
    and equal values share their mean rank."""
    winsorise_pct: float = Field(default=2.5, ge=0, lt=50)
    """Before z-scores are taken, this percentage of the values at each end is pulled in to the nearest other value."""
    by: Slug | None = None
    """A label, such as the sector, within which securities are compared. Without it, the whole parent is."""
    missing: Literal["out", "reweight"] = "out"
    """What happens to a security that lacks a measure: "out" excludes it, and "reweight" uses those that it has."""
    positive: bool = False
    """Whether a z-score becomes 1 + z above zero and 1 / (1 - z) below, so that weights can be in proportion to it."""

    def measures(self) -> tuple[str, ...]:
        return (*self.of, *filter(None, [self.by]))

    @property
    def screens(self) -> bool:
        return True

    def apply(self, sheet: Worksheet) -> Verdicts:
        codes, labels = parent_labels(sheet, self.by)
        # Sorted, because a sum's last digit depends on its order and a stored definition may not keep one.
        names = sorted(self.of)
        scaled = np.full((len(names), len(codes)), np.nan)
        for row, name in zip(scaled, names, strict=True):
            values = values_of(sheet, name)[sheet.rows["in_parent"]] * (1 if self.of[name].best == "highest" else -1)
            for code in range(len(labels)):
                row[codes == code] = self._scaled(values[codes == code])
        shares = np.array([[self.of[name].weight] for name in names]) * ~np.isnan(scaled)
        scored = (shares.all if self.missing == "out" else shares.any)(axis=0)
        score = np.nansum(scaled * shares, axis=0) / np.where(scored, shares.sum(axis=0), np.nan)
        score = factor_score(score) if self._made_positive else score
        self.publish(sheet, score)
        titles = [sheet.measure_titles[name] for name in names]
        return verdicts(
            sheet.parent_rows.index,
            fails={"unlabelled": codes < 0, "no_score": ~scored},
            score=score,
            parts=lambda: [list(zip(titles, own, strict=True)) for own in scaled.T.tolist()],
        )

    @property
    def _made_positive(self) -> bool:
        return self.positive and self.scale == "z_score"

    def _scaled(self, values: Floats) -> Floats:
        if self.scale == "z_score":
            return standardised(winsorised(values, self.winsorise_pct))
        ranks, count = np.asarray(pd.Series(values).rank(), np.float64), int((~np.isnan(values)).sum())
        return (ranks - 1) / (count - 1) * 100 if count > 1 else ranks * 50

    def details(self, verdict: Any) -> list[tuple[str, str]]:
        scale = "z-score" if self.scale == "z_score" else "percentile"
        return [(f"{title}, {scale}", number(value)) for title, value in verdict.parts if not np.isnan(value)]

    def describe(self) -> str:
        total = sum(each.weight for each in self.of.values())
        parts = listing(f"{name} ({percent(each.weight / total)}, {each.best} best)" for name, each in self.of.items())
        text = [
            f"The score is the weighted mean of the {'z-scores' if self.scale == 'z_score' else 'percentile ranks'} "
            f"of {parts}, taken {f'within each {self.by}' if self.by else 'over the parent'}."
        ]
        if self.scale == "z_score" and self.winsorise_pct:
            text.append(f"Each measure is first winsorised by {number(self.winsorise_pct)}% at each end.")
        if self._made_positive:
            text.append("A mean z becomes 1 + z above zero, and 1 / (1 - z) below it.")
        fate = "is out" if self.missing == "out" else "is scored on the rest, and one that lacks all is out"
        return " ".join([*text, f"A security that lacks a measure {fate}."])

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "unlabelled":
            return "It is in no group, so it has no peers to be scored against."
        if verdict.outcome == "no_score":
            return f"It has no score, for lack of {listing(title for title, z in verdict.parts if np.isnan(z))}."
        return f"{self.title} is {number(verdict.score)}."
