"""Value and quality scores: averages of the z-scores of three ratios."""

from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.citations import citing
from methodologies.data.panel import Flags, Floats
from methodologies.numerics.factor_scores import factor_score, standardised, winsorised
from methodologies.numerics.statistics import mean, quotient
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.book_value import book_values
from methodologies.rules.measures.fundamentals import fundamentals
from methodologies.rules.measures.market import Measure, panel_of
from methodologies.rules.worksheet import Worksheet


class Ratio(NamedTuple):
    """A `penalised` security is left out of the sample, and takes the worst z-score in it."""

    raw: Floats
    higher_is_better: bool = True
    penalised: Flags | bool = False


def _figures(ratios: dict[str, str], score: str) -> dict[str, Figure]:
    steps = {"": "", "_winsorised": ", winsorised", "_z": ", z-score"}
    each = {
        name + end: Figure(label.capitalize() + step) for name, label in ratios.items() for end, step in steps.items()
    }
    return each | {"z": Figure("Average z-score"), "winsorised": Figure("Winsorised average"), "score": Figure(score)}


class RatioScore(Measure):
    """Each ratio is winsorised and standardised over the index universe. One ratio is enough for a score."""

    labels: ClassVar[dict[str, str]]

    tail_pct: float = Field(ge=0, lt=50)
    z_limit: float = Field(gt=0)

    def datasets(self) -> tuple[str, ...]:
        return ("fundamentals", "prices", "shares")

    @abstractmethod
    def ratios(self, sheet: Worksheet, rows: pd.DataFrame) -> list[Ratio]:
        """In the order of `labels`."""

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows, sample = fundamentals(panel_of(sheet)), sheet.in_universe
        columns: dict[str, Any] = {}
        for (name, label), ratio in zip(self.labels.items(), self.ratios(sheet, rows), strict=True):
            clipped = winsorised(np.where(ratio.penalised, np.nan, ratio.raw), self.tail_pct, sample)
            z = standardised(clipped if ratio.higher_is_better else -clipped, sample)
            if np.isnan(z).all():
                sheet.notify("warning", f"No security has a figure for {label}, so {self.title} does without it.")
            else:
                z = np.where(ratio.penalised, np.nanmin(z[sample]), z)
            columns |= {name: ratio.raw, f"{name}_winsorised": clipped, f"{name}_z": z}
        average = mean(np.array([columns[f"{name}_z"] for name in self.labels]))
        held = np.clip(average, -self.z_limit, self.z_limit)
        score = factor_score(held)
        self.publish(sheet, score)
        return verdicts(
            sheet.parent_rows.index,
            fails={"no_fundamentals": rows["date"].isna(), "no_ratio": np.isnan(score)},
            source=citing(rows),
            z=average,
            winsorised=held,
            score=score,
            **columns,
        )

    def describe(self) -> str:
        return (
            f"The ratios are {listing(self.labels.values())}. Each is winsorised at {number(self.tail_pct)}% from "
            "either end and standardised over the universe. The average of a security's z-scores is held within "
            f"±{number(self.z_limit)}; its score is 1 + z above zero and 1 / (1 - z) below. With no ratio it is out."
        )

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "no_fundamentals":
                return "No fundamentals on or before the reference date."
            case "no_ratio":
                return f"Its fundamentals give no {listing(self.labels.values(), 'or')}."
        parts = []
        for name, label in self.labels.items():
            z, penalised = getattr(verdict, f"{name}_z"), pd.isna(getattr(verdict, f"{name}_winsorised"))
            why = " (the worst, for negative book value)" if penalised else ""
            parts.append(f"none for {label}" if pd.isna(z) else f"{z:.2f} for {label}{why}")
        return f"The score is {verdict.score:.4f}, from z-scores of {listing(parts)}."


class ValueScore(RatioScore):
    kind = "value_score"
    labels = {"book": "book value to price", "earnings": "earnings to price", "sales": "sales to price"}
    figures = _figures(labels, "Value score")

    def ratios(self, sheet: Worksheet, rows: pd.DataFrame) -> list[Ratio]:
        panel = panel_of(sheet)
        close = panel.last_closes(panel.today)[0][0]
        return [Ratio(rows[name].to_numpy(np.float64) / close) for name in ("bvps", "eps", "sps")]


class QualityScore(RatioScore):
    """A ratio whose divisor is zero is missing. Book value is that of the whole company."""

    kind = "quality_score"
    labels = {"roe": "return on equity", "accruals": "accruals", "leverage": "leverage"}
    figures = _figures(labels, "Quality score")

    def ratios(self, sheet: Worksheet, rows: pd.DataFrame) -> list[Ratio]:
        eps, bvps, noa, prior, debt = rows[["eps", "bvps", "noa", "noa_prior", "total_debt"]].to_numpy(np.float64).T
        leverage = quotient(debt, book_values(sheet, bvps))
        return [
            Ratio(quotient(eps, bvps), penalised=(eps < 0) & (bvps < 0)),
            Ratio(quotient(noa - prior, (noa + prior) / 2), higher_is_better=False),
            Ratio(leverage, higher_is_better=False, penalised=(bvps < 0) & ~np.isnan(debt)),
        ]

    def describe(self) -> str:
        return (
            f"{super().describe()} Lower accruals and leverage are better. Negative book value takes the worst z-score "
            "for leverage, if there is a debt figure, and, together with a loss, for return on equity."
        )
