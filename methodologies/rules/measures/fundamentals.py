"""Figures from company accounts."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.data.citations import citing
from methodologies.data.panel import Panel
from methodologies.data.trading import months_before
from methodologies.numerics.statistics import quotient
from methodologies.phrases import counted, number, percent
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import LineMeasure, panel_of
from methodologies.rules.worksheet import Worksheet

_PER_SHARE = ("eps", "eps_prior", "bvps", "sps", "ffo", "ffo_prior")
_NAMES = {"growth_score": "growth score", "international_sales_pct": "percentage of international sales"}


def fundamentals(panel: Panel) -> pd.DataFrame:
    """Each security's latest row, with per-share figures restated for splits since; blank if it has none.

    A line that stands in for its company takes the row of its underlying line, whose shares the figures are for.
    """
    rows, lines = panel.market.as_of("fundamentals", panel.day).set_index("security_id"), panel.lines
    ids: pd.Index[Any] = lines.index
    if "stands_in" in lines:
        behind = lines["underlying_id"]
        ids = pd.Index(np.where(lines["stands_in"] & among(behind, rows.index), behind, ids))
    rows = rows.reindex(ids).set_axis(lines.index)
    splits = panel.splits_since(rows["date"].to_numpy("datetime64[D]"))
    return rows.assign(**{name: rows[name].to_numpy(np.float64) / splits for name in _PER_SHARE})


class Fundamental(LineMeasure):
    """One figure of the latest `fundamentals` row. A security without it is out."""

    kind = "fundamental"
    figures = {"value": Figure("Value"), "dated": Figure("Dated", lambda day: str(day.date()))}

    figure: Literal["growth_score", "international_sales_pct"]

    def datasets(self) -> tuple[str, ...]:
        return ("fundamentals",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = fundamentals(panel_of(sheet, self.line)).set_axis(sheet.parent_rows.index)
        value = rows[self.figure].to_numpy(np.float64)
        self.publish(sheet, value, "%" if self.figure.endswith("_pct") else "")
        fails = {"missing": np.isnan(value)}
        return verdicts(rows.index, fails=fails, source=citing(rows), value=value, dated=rows["date"])

    def describe(self) -> str:
        return f"Each security takes its latest {_NAMES[self.figure]}. One with none is out.{self.whose}"

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return f"Its fundamentals have no {_NAMES[self.figure]} on the reference date."
        return f"The {_NAMES[self.figure]} is {number(verdict.value)}."


class DividendYield(LineMeasure):
    """Gross regular dividends that went ex in the period, restated for splits, over the close. In percent."""

    kind = "dividend_yield"
    figures = {"paid": Figure("Dividends a share"), "close": Figure("Close"), "value": Figure("Dividend yield, %")}

    months: int = Field(ge=1, le=60)

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "corporate_actions")

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        paid, close = panel.dividends(months_before(panel.day, self.months)), panel.last_closes(panel.today)[0][0]
        # Rounded, so that 0.1 on 1 and 0.3 on 3 are the same yield.
        value = quotient(100 * paid, close).round(12)
        self.publish(sheet, value, "%")
        return verdicts(
            sheet.parent_rows.index,
            fails={"no_close": np.isnan(close)},
            source="corporate_actions; prices",
            paid=paid,
            close=close,
            value=value,
            day=panel.day,
        )

    def describe(self) -> str:
        return (
            f"Dividend yield is the gross regular dividends of the {counted(self.months, 'month')} to the reference "
            f"date, over that day's close. Special dividends do not count.{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return f"No close on or before {verdict.day}."
        return (
            f"The yield is {percent(verdict.value / 100, 2)}: {number(verdict.paid)} a share in the "
            f"{counted(self.months, 'month')} to {verdict.day}, on a close of {number(verdict.close)}."
        )
