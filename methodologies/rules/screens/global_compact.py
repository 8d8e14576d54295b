"""Exclusion for conduct against the UN Global Compact."""

from typing import Any, Literal

import pandas as pd

from methodologies.data.citations import citing
from methodologies.data.research import Research
from methodologies.model import Percentage
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.needs import failing
from methodologies.rules.screens.coverage import NEWLY_COVERED, CoveredScreen
from methodologies.rules.worksheet import Worksheet

_STATUSES = {"compliant": "Compliant", "watchlist": "Watchlist", "non_compliant": "Non-Compliant"}
_UNCOVERED = {
    "not_covered": "Not covered by the Global Compact data.",
    "coverage_ignored": "Not covered by the Global Compact data, which does not exclude it at this event.",
}


def _if_spared(verdict: Any) -> str:
    return f" {NEWLY_COVERED}" if verdict.outcome == "newly_covered" else ""


class GlobalStandards(CoveredScreen):
    """Sustainalytics' Global Standards Screening status on the reference date."""

    kind = "global_standards"
    figures = {"status": Figure("GSS status", _STATUSES.__getitem__)}

    excluded: tuple[Literal["watchlist", "non_compliant"], ...]
    excluded_for_newcomers: tuple[Literal["watchlist", "non_compliant"], ...] = ()
    """For companies with no line among the current constituents."""

    def datasets(self) -> tuple[str, ...]:
        return ("gss",)

    def research(self) -> Research:
        return Research("gss", "status")

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = sheet.by_company(sheet.records(self.research(), sheet.event.reference_date))
        status = rows["status"].where(rows["status"] != "")
        excluded = status.isin(self.excluded)
        spared = self.spared(sheet, excluded)
        watched = status.isin(self.excluded_for_newcomers)
        current = sheet.parent_rows.of_companies(sheet.rows.companies[sheet.rows["current"]])
        return verdicts(
            rows.index,
            fails={
                "excluded": excluded & ~spared,
                "newcomer": watched & ~current,
                "not_covered": status.isna() & self.needs_coverage(sheet),
            },
            passes={"coverage_ignored": status.isna(), "newly_covered": spared, "constituent": watched},
            source=citing(rows),
            status=status,
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        sentences, held = {}, set(sheet.lines["company_id"][sheet.lines["current"]].tolist())
        for verdict in failing(found, "excluded", "newcomer", "not_covered"):
            joins = sheet.parent["company_id"][verdict.Index] not in held
            barred = {*self.excluded, *(self.excluded_for_newcomers if joins else ())}
            allowed = listing((label for status, label in _STATUSES.items() if status not in barred), "or")
            sentences[verdict.Index] = f"Needs the status {allowed}; has {_STATUSES.get(verdict.status, 'none')}."
        return sentences

    def describe(self) -> str:
        statuses = listing((_STATUSES[status] for status in self.excluded), "or") or "none"
        watched = listing((_STATUSES[status] for status in self.excluded_for_newcomers), "or")
        joining = f" One whose status is {watched} may stay, but may not join." if watched else ""
        out = f"A company whose Global Standards Screening status is {statuses} is out."
        return f"{out}{joining} {self.describe_coverage()}"

    def explain(self, verdict: Any) -> str:
        if verdict.outcome in _UNCOVERED:
            return _UNCOVERED[verdict.outcome]
        meaning = {
            "excluded": ", which is excluded",
            "newcomer": ", which keeps a newcomer out",
            "constituent": ", which does not remove a current constituent",
        }.get(verdict.outcome, "")
        return f"The Global Standards Screening status is {_STATUSES[verdict.status]}{meaning}.{_if_spared(verdict)}"


class GlobalCompactRank(CoveredScreen):
    """Arabesque's Global Compact percentile, where 0 is the worst. At `worst_pct` a company is out."""

    kind = "global_compact_rank"
    figures = {"percentile": Figure("Global Compact percentile")}

    worst_pct: Percentage

    def datasets(self) -> tuple[str, ...]:
        return ("gss",)

    def research(self) -> Research:
        return Research("gss", "gc_percentile")

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = sheet.by_company(sheet.records(self.research(), sheet.event.reference_date))
        rank = rows["gc_percentile"]
        excluded = rank <= self.worst_pct
        spared = self.spared(sheet, excluded)
        return verdicts(
            rows.index,
            fails={"excluded": excluded & ~spared, "not_covered": rank.isna() & self.needs_coverage(sheet)},
            passes={"coverage_ignored": rank.isna(), "newly_covered": spared},
            source=citing(rows),
            percentile=rank,
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        return {
            each.Index: f"Needs a Global Compact percentile above {number(self.worst_pct)}; "
            f"has {number(each.percentile) if each.outcome == 'excluded' else 'none'}."
            for each in failing(found, "excluded", "not_covered")
        }

    def describe(self) -> str:
        worst = f"the bottom {number(self.worst_pct)}% of Arabesque's Global Compact ranking"
        return f"A company in {worst} is out. {self.describe_coverage()}"

    def explain(self, verdict: Any) -> str:
        limit = f"{number(self.worst_pct)} and below is excluded"
        return (
            _UNCOVERED.get(verdict.outcome)
            or f"The Global Compact percentile is {number(verdict.percentile)}; {limit}.{_if_spared(verdict)}"
        )
