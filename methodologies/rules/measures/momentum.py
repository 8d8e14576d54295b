"""Risk-adjusted momentum."""

from datetime import date, timedelta
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.panel import Flags, Panel
from methodologies.data.returns import daily_returns
from methodologies.data.trading import month_end
from methodologies.numerics import statistics
from methodologies.numerics.factor_scores import factor_score, standardised
from methodologies.phrases import number, percent
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import LineMeasure, panel_of, trading_days
from methodologies.rules.worksheet import Worksheet


class MomentumScore(LineMeasure):
    """The compounded daily price returns between two month-ends, over their deviation, as a score.

    The period ends `lag_months` before the effective month, and no later than the reference date. An end of it counts
    as priced if there is a close on its last session or on one of the `stale_days` sessions before. With no price at
    the start, `fallback_months` applies. Z-scores are over the index universe.
    """

    kind = "momentum_score"
    figures = {
        "start": Figure("From", lambda day: str(day.date())),
        "end": Figure("To", lambda day: str(day.date())),
        "change": Figure("Price change", lambda change: percent(change, 2)),
        "volatility": Figure("Daily volatility", lambda value: percent(value, 4)),
        "raw": Figure("Risk-adjusted momentum"),
        "z": Figure("Z-score"),
        "winsorised": Figure("Winsorised z-score"),
        "score": Figure("Momentum score"),
    }

    months: int = Field(ge=1, le=60)
    fallback_months: int = Field(ge=1, le=60)
    lag_months: int = Field(ge=1, le=12)
    stale_days: int = Field(ge=0, le=20)
    z_limit: float = Field(gt=0)

    @model_validator(mode="after")
    def _falls_back_on_less(self) -> Self:
        if self.fallback_months > self.months:
            raise ValueError("fallback_months must not be more than months")
        return self

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        end = min(month_end(sheet.event.effective_date, -self.lag_months), panel.day)
        start, late_start = month_end(end, -self.months), month_end(end, -self.fallback_months)
        at_end, at_start, at_late_start = (self._priced(sheet, panel, day) for day in (end, start, late_start))
        frame = daily_returns(sheet.market, panel.lines.index, start, end)
        within = at_end & (at_start | (at_late_start & (frame.index > pd.Timestamp(late_start))[:, None]))
        returns = np.where(within, frame.to_numpy(), np.nan)
        volatility = statistics.deviation(returns)
        change = np.where(np.isnan(volatility), np.nan, np.nanprod(1 + returns, axis=0) - 1)
        raw = statistics.quotient(change, volatility)
        z = standardised(raw, sheet.in_universe)
        winsorised = np.clip(z, -self.z_limit, self.z_limit)
        score = factor_score(winsorised)
        self.publish(sheet, score)
        starts = np.where(at_start, np.datetime64(start), np.datetime64(late_start))
        return verdicts(
            sheet.parent_rows.index,
            fails={
                "no_end_price": ~at_end,
                "too_short": ~at_start & ~at_late_start,
                "few_returns": np.isnan(volatility),
                "zero": volatility == 0,
            },
            passes={"fallback": ~at_start},
            source="prices",
            start=starts,
            end=pd.Timestamp(end),
            change=change,
            volatility=volatility,
            raw=raw,
            z=z,
            winsorised=winsorised,
            score=score,
        )

    def _priced(self, sheet: Worksheet, panel: Panel, day: date) -> Flags:
        span = trading_days(sheet, panel, day - timedelta(3 * self.stale_days + 20), day)
        traded = panel.last_closes(np.array([day], dtype="datetime64[D]"))[1][0]
        missed = (span.open & (span.days[:, None] > traded)).sum(axis=0)
        priced: Flags = ~np.isnat(traded) & (missed <= self.stale_days)
        return priced

    def describe(self) -> str:
        return (
            f"Momentum is the price change over the {self.months} months that end {self.lag_months} months before the "
            f"effective month, or over {self.fallback_months} if the earlier price is lacking, over the deviation "
            f"of the daily returns. Its z-score in the universe is held within ±{number(self.z_limit)}. The score is "
            f"1 + z above zero and 1 / (1 - z) below.{self.whose}"
        )

    def explain(self, verdict: Any) -> str:
        period = f"from {verdict.start.date()} to {verdict.end.date()}"
        sessions = f"or in the {self.stale_days} trading days before"
        match verdict.outcome:
            case "no_end_price":
                return f"No momentum: it has no close on {verdict.end.date()} {sessions}."
            case "too_short":
                return f"Too short a history for momentum: it has no close on {verdict.start.date()} {sessions}."
            case "few_returns":
                return f"Too short a history for momentum: it has fewer than two daily returns {period}."
            case "zero":
                return f"No momentum: its volatility {period} is zero."
        shorter = f" It has no price {self.months} months back." if verdict.outcome == "fallback" else ""
        return (
            f"The momentum score is {verdict.score:.4f}: the price moved {percent(verdict.change)} {period}, which is "
            f"{verdict.raw:.2f} times its daily volatility, for a z-score of {verdict.z:.2f}.{shorter}"
        )
