"""Volatility and beta, from daily price returns."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.panel import Floats
from methodologies.data.returns import daily_returns, return_matrix
from methodologies.data.trading import months_before
from methodologies.errors import DataError, MethodologyError
from methodologies.model import Currency
from methodologies.numerics import statistics
from methodologies.phrases import counted, listing, percent
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import LineMeasure, panel_of
from methodologies.rules.worksheet import Worksheet


class Volatility(LineMeasure):
    """The sample deviation of daily price returns in the security's own currency, as a fraction, not annualised."""

    kind = "volatility"
    figures = {"value": Figure("Daily volatility", lambda value: percent(value, 4)), "returns": Figure("Daily returns")}

    months: int = Field(ge=1, le=60)

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        after = months_before(panel.day, self.months)
        _, returns = return_matrix(sheet.market, panel.lines.index, after, panel.day)
        value, count = statistics.counted_deviation(returns)
        self.publish(sheet, value)
        return verdicts(
            sheet.parent_rows.index,
            fails={"too_short": np.isnan(value), "zero": value == 0},
            source="prices",
            value=value,
            returns=count,
            day=panel.day,
        )

    def describe(self) -> str:
        return (
            f"Volatility is the standard deviation of daily price returns over the {counted(self.months, 'month')} to "
            f"the reference date. A security with none, or with zero, is out.{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        returns = f"{counted(verdict.returns, 'daily return')} in the {counted(self.months, 'month')} to {verdict.day}"
        match verdict.outcome:
            case "too_short":
                return f"Too short a history for a volatility: it has {returns}."
            case "zero":
                return f"Volatility is zero: there is no variation in its {returns}."
        return f"Daily volatility is {percent(verdict.value, 4)}, from {returns}."


class Beta(LineMeasure):
    """The slope of daily price returns on the benchmark's of the same days, both in `currency` or else the index's.

    The benchmark's price level comes from `benchmark_levels` or, if that has none in the period, from its members.
    """

    kind = "beta"
    figures = {"value": Figure("Beta"), "returns": Figure("Daily returns")}

    benchmark: str
    months: int = Field(ge=1, le=60)
    currency: Currency | None = None

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel, currency = panel_of(sheet, self.line), self.currency or sheet.currency
        after = months_before(panel.day, self.months)
        returns = daily_returns(sheet.market, panel.lines.index, after, panel.day, currency=currency)
        levels, source = self._levels(sheet, after, currency)
        benchmark: Floats = (levels / levels.shift() - 1).reindex(returns.index).to_numpy(np.float64)
        if not statistics.deviation(benchmark[:, None])[0] > 0:
            raise DataError(f"The benchmark {self.benchmark} does not move between {after} and {panel.day}.")
        value, paired = statistics.slope(returns.to_numpy(), benchmark)
        self.publish(sheet, value)
        return verdicts(
            sheet.parent_rows.index,
            fails={"too_short": np.isnan(value), "zero": statistics.deviation(returns.to_numpy()) == 0},
            source=f"prices; {source}",
            value=value,
            returns=paired,
            day=panel.day,
        )

    def _levels(self, sheet: Worksheet, after: date, currency: str) -> tuple["pd.Series[float]", str]:
        day, first = sheet.event.reference_date, sheet.calendar.on_or_before(after)
        rows = sheet.market.table("benchmark_levels", required=False)
        rows = rows[(rows["universe"] == self.benchmark) & (rows["return_type"] == "pr")]
        rows = rows[(rows["currency"] == currency) & (rows["date"] <= pd.Timestamp(day))]
        levels = rows.set_index("date")["level"].sort_index()
        name = f"The benchmark {self.benchmark} has no price level in {currency}"
        if not (levels.index > pd.Timestamp(after)).any():
            assert sheet.universe_levels is not None
            try:
                history = sheet.universe_levels(
                    self.benchmark, sheet.market, first, day, currency, calendar=sheet.calendar.name
                )
            except MethodologyError as error:
                raise DataError(f"{name} from {first} to {day}, and none can be calculated. {error}") from None
            sheet.notify("note", f"{name} in benchmark_levels, so beta uses one calculated from its members.")
            return history.levels.set_index("date")["pr"], "memberships"
        days = pd.DatetimeIndex(sheet.calendar.between(first, day))
        absent = [str(each.date()) for each in days.difference(pd.DatetimeIndex(levels.index))]
        if levels.index[0] > days[0] or levels.index[-1] < days[-1]:
            raise DataError(f"{name} in benchmark_levels on {listing(absent, most=3)}; beta needs {first} to {day}.")
        if absent:
            sheet.notify("warning", f"{name} on {listing(absent, most=3)}; beta has no return for a day without one.")
        return levels, "benchmark_levels"

    def describe(self) -> str:
        return (
            f"Beta is the slope of a security's daily price returns on those of {self.benchmark}, over the "
            f"{counted(self.months, 'month')} to the reference date.{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        returns = f"{counted(verdict.returns, 'daily return')} to {verdict.day}"
        match verdict.outcome:
            case "too_short":
                return f"Too short a history for a beta: it has {returns}."
            case "zero":
                return f"Volatility is zero: there is no variation in its {returns}."
        return f"Beta against {self.benchmark} is {verdict.value:.4f}, from {returns}."
