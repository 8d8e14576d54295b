"""Growth in earnings per share."""

from typing import Any

import numpy as np

from methodologies.data.citations import citing
from methodologies.numerics.statistics import quotient
from methodologies.phrases import number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.fundamentals import fundamentals
from methodologies.rules.measures.market import Measure, panel_of
from methodologies.rules.worksheet import Worksheet


class EarningsGrowth(Measure):
    """(EPS - prior EPS) / |prior EPS|, in percent. A line that lacks either, or whose prior EPS is zero, is out."""

    kind = "earnings_growth"
    figures = {"eps": Figure("EPS"), "prior": Figure("EPS a year before"), "value": Figure("Growth, %")}

    def datasets(self) -> tuple[str, ...]:
        return ("fundamentals",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = fundamentals(panel_of(sheet))
        eps, prior = (rows[name].to_numpy(np.float64) for name in ("eps", "eps_prior"))
        value = quotient(100 * (eps - prior), np.abs(prior))
        self.publish(sheet, value, "%")
        fails = {"missing": np.isnan(eps - prior), "no_base": prior == 0}
        return verdicts(rows.index, fails=fails, source=citing(rows), eps=eps, prior=prior, value=value)

    def describe(self) -> str:
        return "Earnings growth is the change in twelve-month EPS over the year, as a share of the earlier EPS's size."

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "missing":
                return "Its fundamentals lack EPS for one of the two years."
            case "no_base":
                return "EPS was zero a year before, so it has no rate of growth."
        return f"EPS went from {number(verdict.prior)} to {number(verdict.eps)}: {number(round(verdict.value, 4))}%."
