"""How much a security trades."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from methodologies.data.panel import Floats
from methodologies.data.trading import month_end, months_before, value_traded
from methodologies.model import Currency
from methodologies.numerics import statistics
from methodologies.phrases import counted, money, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import LineMeasure, panel_of, trading_days
from methodologies.rules.worksheet import Worksheet

_NO_VOLUME = "No volume or value traded is recorded in the {} to {}."


class ValueTraded(LineMeasure):
    """MDVT (`median`) or ADVT (`mean`), in `currency` or else the index's, with each day at its own FX rate.

    From the first close on, a session with no row counts as zero, and a row with no volume is skipped.
    """

    kind = "value_traded"
    figures = {"value": Figure("Daily value traded", lambda value: f"{value:,.0f}"), "days": Figure("Days counted")}

    statistic: Literal["median", "mean"]
    months: int = Field(ge=1, le=60)
    currency: Currency | None = None
    reweighting_on: Literal["reference_date", "price_date"] = "reference_date"
    """The day on which the period ends at an event that adds nobody."""

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel, currency = panel_of(sheet, self.line), self.currency or sheet.currency
        if self.reweighting_on == "price_date" and not sheet.event.kind.adds:
            panel = replace(panel, day=sheet.event.price_date)
        span = trading_days(sheet, panel, months_before(panel.day, self.months), panel.day)
        daily = panel.convert(value_traded(panel, span), span.days, currency)
        value = statistics.median(daily) if self.statistic == "median" else statistics.mean(daily)
        self.publish(sheet, value, currency)
        return verdicts(
            sheet.parent_rows.index,
            fails={"no_volume": np.isnan(value)},
            source="prices",
            value=value,
            days=statistics.count(daily),
            currency=currency,
            day=panel.day,
        )

    def describe(self) -> str:
        name = "MDVT is the median" if self.statistic == "median" else "ADVT is the mean"
        currency = f", in {self.currency}" if self.currency else ""
        later = " At a reweighting the period ends on the price date." if self.reweighting_on == "price_date" else ""
        return (
            f"{name} daily value traded over the {counted(self.months, 'month')} to the reference date{currency}."
            f" A trading day with no trade counts as zero.{later}{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return _NO_VOLUME.format(counted(self.months, "month"), verdict.day)
        days = f"{counted(verdict.days, 'trading day')} to {verdict.day}"
        return f"The {self.statistic} daily value traded is {money(verdict.value, verdict.currency)}, over {days}."


class DaysTraded(LineMeasure):
    """The percentage of sessions since the first close with some value traded. A row with no volume is skipped."""

    kind = "days_traded"
    figures = {"traded": Figure("Days traded"), "days": Figure("Trading days"), "value": Figure("Days traded, %")}

    months: int = Field(ge=1, le=60)

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        daily = value_traded(panel, trading_days(sheet, panel, months_before(panel.day, self.months), panel.day))
        traded, days = (daily > 0).sum(axis=0), statistics.count(daily)
        value = statistics.quotient(100.0 * traded, days)
        self.publish(sheet, value, "%")
        fails = {"no_volume": days == 0}
        return verdicts(
            sheet.parent_rows.index, fails=fails, source="prices", value=value, traded=traded, days=days, day=panel.day
        )

    def describe(self) -> str:
        span = f"the {counted(self.months, 'month')} to the reference date"
        return f"Days traded is the percentage of its exchange's sessions in {span} with a trade.{self.whose}"

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return _NO_VOLUME.format(counted(self.months, "month"), verdict.day)
        return f"It traded on {verdict.traded} of the {counted(verdict.days, 'trading day')} to {verdict.day}."


class ValueTradedRatio(LineMeasure):
    """The lowest monthly ratio, in percent: the month's MDVT x its trading days / FMC at its end.

    The months are calendar months, ending with the reference date's. Those before the first close are skipped; any
    other month without a ratio leaves the security without the measure.
    """

    kind = "value_traded_ratio"
    figures = {
        "value": Figure("Lowest monthly ratio, %"),
        "month": Figure("In", str),
        "mdvt": Figure("That month's MDVT", lambda value: f"{value:,.0f}"),
        "days": Figure("Its trading days"),
        "fmc": Figure("FMC at its end", lambda value: f"{value:,.0f}"),
        "months": Figure("Months measured"),
    }

    months: int = Field(ge=1, le=60)

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "shares")

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        months = np.datetime64(panel.day, "M") + np.arange(1 - self.months, 2)
        starts = months.astype("datetime64[D]")
        ends = np.minimum(starts[1:] - 1, panel.today)
        span = trading_days(sheet, panel, month_end(panel.day, -self.months), month_end(panel.day))
        daily, edges = value_traded(panel, span), span.days.searchsorted(starts[1:-1])
        mdvt = np.array([statistics.median(month) for month in np.split(daily, edges)])
        days = np.array([month.sum(axis=0) for month in np.split(span.open, edges)])
        shares, iwf = panel.share_counts(ends)
        fmc = panel.last_closes(ends)[0] * shares * iwf * panel.lines["factor"]
        listed = ends[:, None] >= panel.first_close
        ratio = statistics.quotient(100 * mdvt * days, fmc)
        # A missing ratio is taken as the lowest, so that the verdict names its month.
        worst = np.where(listed, ratio, np.inf).argmin(axis=0)

        def then(matrix: Floats) -> Floats:
            picked: Floats = matrix[worst, np.arange(len(worst))]
            return picked

        self.publish(sheet, then(ratio), "%")
        return verdicts(
            sheet.parent_rows.index,
            fails={"no_close": ~listed.any(axis=0), "no_volume": np.isnan(then(mdvt)), "no_fmc": np.isnan(then(ratio))},
            source="prices; shares",
            value=then(ratio),
            month=months.astype(str)[worst],
            mdvt=then(mdvt),
            days=then(days),
            fmc=then(fmc),
            months=listed.sum(axis=0),
        )

    def describe(self) -> str:
        return (
            "A month's value traded ratio is its MDVT times its trading days, over FMC at its end. The measure is the "
            f"lowest of the {self.months} calendar months to the reference date, from the first close on.{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "no_close":
                return "No close on or before the reference date."
            case "no_volume":
                return f"No value traded ratio for {verdict.month}: no volume is recorded in that month."
            case "no_fmc":
                return (
                    f"No value traded ratio for {verdict.month}: it has no share count or no float at the month's end."
                )
        ratio = number(round(verdict.value, 4))
        return f"The lowest of {counted(verdict.months, 'monthly value traded ratio')} is {ratio}%, in {verdict.month}."
