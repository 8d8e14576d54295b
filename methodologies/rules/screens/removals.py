"""Companies that the committee removes, and the bar on their return."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.arrays import places_in
from methodologies.data.citations import cite
from methodologies.data.market import Market
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet

_DECISION = "the committee's decision"


def designated_removals(market: Market, day: date | None = None) -> pd.DataFrame:
    """The `msa_removed` rows that say true: those in force on `day`, or else all."""
    table = market.table("designations", required=False)
    rows = market.prepared("msa_removed", lambda: table[table["name"] == "msa_removed"])
    if day is not None:
        rows = rows[rows["date"] <= pd.Timestamp(day)].sort_values("date").drop_duplicates("company_id", keep="last")
    return rows[rows["value"].str.lower() == "true"]


def _designated(market: Market, day: date) -> list[tuple[date, str, str]]:
    rows = designated_removals(market, day)
    return list(zip(rows["date"].dt.date, rows["company_id"], cite(rows), strict=True))


class MsaBar(Rule):
    """A decision or a designation counts up to the effective date.

    The date of a true `msa_removed` row is that of the removal, and a later false one withdraws it. Of two removals
    the later counts.
    """

    kind = "msa_bar"
    stage = Stage.SCREEN
    at_every_event = True
    figures = {"removed": Figure("Removed", str), "ends": Figure("The bar ends", str)}

    def apply(self, sheet: Worksheet) -> Verdicts:
        market, seen_on = sheet.market, sheet.event.effective_date
        removals = list(market.remember(("msa_removed", seen_on), lambda: _designated(market, seen_on)))
        decided = sheet.decisions.removed_between(date.min, sheet.event.effective_date)
        removals += [(each.effective_date, each.company_id, _DECISION) for each in decided]
        latest = {company: (day, sheet.timetable.bar_ends(day), source) for day, company, source in sorted(removals)}
        at = places_in(sheet.rows.column("company_id"), list(latest))
        # Position -1 picks the blank that is appended.
        removed, ends, sources = np.array([*latest.values(), (None, None, "")], dtype=object).T
        barred = np.array([day is not None and sheet.event.effective_date < day for day in ends])
        return verdicts(
            sheet.rows.index,
            fails={"barred": barred[at]},
            passes={"bar_ended": at >= 0},
            source=lambda: sources[at].tolist(),
            removed=lambda: removed[at].tolist(),
            ends=lambda: ends[at].tolist(),
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        return {
            each.Index: f"Needs an effective date on or after {each.ends}; has {sheet.event.effective_date}."
            for each in failing(found, "barred")
        }

    def describe(self) -> str:
        return (
            "A company that the committee removes after a Media and Stakeholder Analysis is out until the first "
            "reconstitution that is at least a year after the one that follows its removal."
        )

    def explain(self, verdict: Any) -> str:
        removed = f"Removed on {verdict.removed} after a Media and Stakeholder Analysis"
        match verdict.outcome:
            case "barred":
                return f"{removed}; barred until the reconstitution of {verdict.ends}."
            case "bar_ended":
                return f"{removed}; the bar ended with the reconstitution of {verdict.ends}."
        return "Not removed after a Media and Stakeholder Analysis."


class Removed(Rule):
    """The decisions of a removal's own day. At another event, those from the reference date to the effective date."""

    kind = "committee_removal"
    stage = Stage.SCREEN

    def apply(self, sheet: Worksheet) -> Verdicts:
        days = {each.company_id: each.effective_date for each in sheet.pending_removals}
        removed = [days.get(company) for company in sheet.rows["company_id"].tolist()]
        due = [day is not None for day in removed]
        sources = [_DECISION if each else "" for each in due]
        return verdicts(sheet.rows.index, fails={"removed": due}, source=sources, removed=removed)

    def describe(self) -> str:
        return "A company that the committee removes leaves with all of its lines, and nothing replaces it."

    def explain(self, verdict: Any) -> str:
        return "Not removed." if verdict.passed else f"Removed by the committee after the close of {verdict.removed}."
