"""A Global Standards status that keeps a company from joining, but does not put it out."""

from typing import Any

import pandas as pd

from methodologies.rules.screens.global_compact import GlobalStandards
from methodologies.rules.worksheet import Worksheet


class GlobalStandardsWithWatchlist(GlobalStandards):
    """A company is current if any of its lines is."""

    kind = "global_standards_with_watchlist"

    def apply(self, sheet: Worksheet) -> pd.DataFrame:
        found = super().apply(sheet)
        current = sheet.parent["company_id"].isin(sheet.lines["company_id"][sheet.lines["current"]])
        watched = (found["status"] == "watchlist") & found["passed"]
        outcome = found["outcome"].mask(watched, "watched_constituent").mask(watched & ~current, "watched_newcomer")
        return found.assign(passed=found["passed"] & (current | ~watched), outcome=outcome)

    def describe(self) -> str:
        return f"{super().describe()} A company on the Watchlist may stay, but may not join."

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "watched_constituent":
                return "On the Global Standards Screening Watchlist, which does not remove a current constituent."
            case "watched_newcomer":
                return "On the Global Standards Screening Watchlist, which keeps a newcomer out."
        return super().explain(verdict)
