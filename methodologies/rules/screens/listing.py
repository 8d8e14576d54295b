"""Where, as what and for how long a security has traded."""

from typing import Any

import numpy as np
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.data.trading import months_before
from methodologies.phrases import counted, listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import Line, panel_of
from methodologies.rules.security_types import SecurityTypes
from methodologies.rules.worksheet import Worksheet


class Listing(Rule):
    """With no `exchanges`, any will do."""

    kind = "listing"
    stage = Stage.SCREEN
    admits_lines = True
    figures = {"exchange": Figure("Exchange", str), "type": Figure("Type", str)}

    exchanges: tuple[str, ...] = ()
    without_types: SecurityTypes = ()

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines = sheet.parent_rows
        exchange, kind = lines["exchange"], lines["type"]
        return verdicts(
            sheet.parent_rows.index,
            fails={
                "elsewhere": ~among(exchange, self.exchanges) & bool(self.exchanges),
                "type": among(kind, self.without_types),
            },
            source=lines.citing(),
            exchange=exchange,
            type=kind,
        )

    def describe(self) -> str:
        where = f"must trade on {listing(self.exchanges, 'or')}" if self.exchanges else "may trade on any exchange"
        kinds = f" Lines of type {listing(self.without_types, 'or')} are out." if self.without_types else ""
        return f"A security {where}.{kinds}"

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "elsewhere":
                return f"It trades on {verdict.exchange}, not on {listing(self.exchanges, 'or')}."
            case "type":
                return f"Lines of type {verdict.type} are not eligible."
        return f"It is a line of type {verdict.type} on {verdict.exchange}."


class TradingHistory(Rule):
    """A first close on or before the same day `months` before the reference date."""

    kind = "trading_history"
    stage = Stage.SCREEN
    figures = {"first": Figure("First close", lambda day: str(day.date()))}

    months: int = Field(ge=0, le=120)
    line: Line = "own"

    def datasets(self) -> tuple[str, ...]:
        return ("prices",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        first, latest = panel.first_close, months_before(panel.day, self.months)
        fails = {"no_close": np.isnat(first), "too_short": first > np.datetime64(latest)}
        return verdicts(sheet.parent_rows.index, fails=fails, source="prices", first=first, latest=latest)

    def describe(self) -> str:
        who = "A receipt's underlying line" if self.line == "underlying" else "A security"
        when = f"at least {counted(self.months, 'month')} before" if self.months else "on or before"
        return f"{who} must have its first close {when} the reference date."

    def explain(self, verdict: Any) -> str:
        whose = "its underlying line's" if self.line == "underlying" else "its"
        if verdict.outcome == "no_close":
            return f"No trading history: {whose} prices have no close on or before the reference date."
        first = f"{whose} first close was on {verdict.first.date()}"
        if verdict.passed:
            return f"The history is long enough: {first}."
        return f"Too short a history: {first}; {counted(self.months, 'month')} needs one by {verdict.latest}."
