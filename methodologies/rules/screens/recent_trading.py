"""Exclusion of newcomers that have stopped trading."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.trading import value_traded
from methodologies.phrases import counted
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import in_parent, panel_of, trading_days
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet


class RecentTrading(Rule):
    """A line that is not held needs a trade in the last `sessions` of its exchange up to the reference date.

    A close with no volume figure counts as a trade; one with a volume of zero does not.
    """

    kind = "recent_trading"
    stage = Stage.SCREEN
    figures = {"traded": Figure("Recent sessions with a trade")}

    sessions: int = Field(ge=1, le=60)

    def datasets(self) -> tuple[str, ...]:
        return ("prices",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet)
        span = trading_days(sheet, panel, panel.day - timedelta(3 * self.sessions + 20), panel.day)
        recent = span.open & (span.open[::-1].cumsum(axis=0)[::-1] <= self.sessions)
        traded = (recent & (span.days[:, None] >= panel.first_close) & (value_traded(panel, span) != 0)).sum(axis=0)
        return verdicts(
            sheet.parent_rows.index,
            fails={"halted": (traded == 0) & ~sheet.rows["current"][in_parent(sheet)]},
            passes={"constituent": traded == 0},
            source="prices",
            traded=traded.astype(np.float64),
            day=panel.day,
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        return {each.Index: f"Needs a trade in {self._period(each)}; has none." for each in failing(found, "halted")}

    def describe(self) -> str:
        return f"A newcomer must have traded in the {counted(self.sessions, 'session')} up to the reference date."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "passed":
            return f"It traded on {verdict.traded:.0f} of {self._period(verdict)}."
        meaning = "which does not remove a current constituent" if verdict.passed else "so it cannot join"
        return f"It did not trade in {self._period(verdict)}, {meaning}."

    def _period(self, verdict: Any) -> str:
        return f"the {counted(self.sessions, 'session')} up to {verdict.day}"
