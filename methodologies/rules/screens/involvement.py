"""Exclusion for business activities."""

from collections.abc import Iterator
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import field_validator, model_validator

from methodologies.data.arrays import among
from methodologies.data.citations import citing
from methodologies.data.research import Research
from methodologies.data.rows import Positions
from methodologies.data.schemas import INVOLVEMENT_CATEGORIES, INVOLVEMENT_LEVELS
from methodologies.model import Model, Percentage
from methodologies.phrases import did_you_mean, listing, number
from methodologies.rules.base import Verdicts, verdicts
from methodologies.rules.companies import provider_records, provider_research
from methodologies.rules.needs import failing
from methodologies.rules.screens.coverage import NEWLY_COVERED, CoveredScreen
from methodologies.rules.worksheet import Worksheet


class Limit(Model):
    """Percentages: `_above` excludes strictly above the figure, `_from` at it and above."""

    revenue_above: Percentage | None = None
    revenue_from: Percentage | None = None
    ownership_from: Percentage | None = None

    @model_validator(mode="after")
    def _has_one_revenue_limit(self) -> Self:
        if (self.revenue_above is None) == (self.revenue_from is None):
            raise ValueError("give either revenue_above or revenue_from")
        return self

    def describe(self) -> str:
        if self.revenue_from is not None:
            revenue = f"{number(self.revenue_from)}% of revenue or more"
        else:
            revenue = f"more than {number(self.revenue_above)}% of revenue" if self.revenue_above else "any revenue"
        stake = "" if self.ownership_from is None else f", or a stake of {number(self.ownership_from)}% or more"
        return revenue + stake


class Involvement(CoveredScreen):
    """A controversial-weapons row with no figures is direct involvement; in another category it raises a warning.

    A level counts where there is no revenue figure. It breaches a limit that its lower edge reaches.
    """

    kind = "involvement"

    provider: str
    limits: dict[str, Limit]

    @field_validator("limits")
    @classmethod
    def _are_known(cls, limits: dict[str, Limit]) -> dict[str, Limit]:
        for category in limits.keys() - INVOLVEMENT_CATEGORIES.keys():
            raise ValueError(f"there is no category {category!r}.{did_you_mean(category, INVOLVEMENT_CATEGORIES)}")
        return limits

    def datasets(self) -> tuple[str, ...]:
        return ("involvement",)

    def research(self) -> Research:
        return provider_research("involvement", self.provider)

    def apply(self, sheet: Worksheet) -> Verdicts:
        market, companies = sheet.market, sheet.parent_rows.column("company_id")
        records = provider_records(sheet, "involvement", self.provider)
        judged = market.remember(("involvement", str(self.limits)), lambda: self._judged(market.table("involvement")))
        # A company's leading row is a breach if it has one.
        at = np.sort(judged.index.get_indexer(records.index))
        rows = judged[["company_id", "category", "breach", "unmeasured", "source", "row"]].take(at)
        leading = sheet.by_company(rows)
        uncovered = leading["category"].isna() | (leading["category"] == "not_covered")
        involved = leading["breach"].eq(True)
        unclear = ~involved & among(companies, rows["company_id"][rows["unmeasured"]])
        if unclear.any():
            text = (
                "Some companies are marked as involved in a restricted activity with no figure; they pass the screen."
            )
            sheet.notify("warning", text, unclear.index[unclear])
        spared = self.spared(sheet, involved)
        return verdicts(
            leading.index,
            fails={"involved": involved & ~spared, "not_covered": uncovered & self.needs_coverage(sheet)},
            passes={"coverage_ignored": uncovered, "newly_covered": spared},
            source=citing(leading),
            findings=partial(self._findings, judged, at, companies),
        )

    def _findings(self, judged: pd.DataFrame, at: Positions, companies: Any) -> list[list[Any]]:
        """For each of the companies, its rows in restricted categories."""
        rows = judged.take(at)
        findings: dict[str, list[Any]] = {}
        for finding in rows[among(rows["company_id"], companies) & rows["category"].isin(self.limits)].itertuples():
            findings.setdefault(str(finding.company_id), []).append(finding)
        return [findings.get(company, []) for company in companies.tolist()]

    def _judged(self, rows: pd.DataFrame) -> pd.DataFrame:
        category, categories = pd.factorize(rows["category"])

        def limit(name: str) -> "pd.Series[float]":
            values = {each: getattr(limits, name) for each, limits in self.limits.items()}
            return pd.Series(np.array([values.get(each) for each in categories], np.float64)[category], rows.index)

        revenue, ownership = rows["revenue_pct"], rows["ownership_pct"]
        level = rows["level"].where(revenue.isna())
        edge = level.map({each: span[0] for each, span in INVOLVEMENT_LEVELS.items() if each}).astype(np.float64)
        unmeasured = revenue.isna() & level.isna() & ownership.isna() & rows["category"].isin(self.limits)
        by_revenue = (revenue > limit("revenue_above")) | (revenue >= limit("revenue_from"))
        by_revenue |= (edge >= limit("revenue_above")) | (edge >= limit("revenue_from"))
        by_ownership = ownership >= limit("ownership_from")
        breach = by_revenue | by_ownership | (unmeasured & rows["category"].str.startswith("controversial_weapons"))
        rows = rows.assign(unmeasured=unmeasured, by_revenue=by_revenue, by_ownership=by_ownership, breach=breach)
        return rows.sort_values(["breach", "category"], ascending=[False, True])

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        uncovered = f"Needs {self.provider} coverage that shows no restricted activity; has none."
        return {verdict.Index: uncovered for verdict in failing(found, "not_covered")} | {
            verdict.Index: " ".join(need for each in verdict.findings if each.breach for need in self._needs(each))
            for verdict in failing(found, "involved")
        }

    def _needs(self, finding: Any) -> Iterator[str]:
        activity, limit = _lower(INVOLVEMENT_CATEGORIES[finding.category]), self.limits[finding.category]
        if finding.unmeasured:
            yield f"Needs no involvement in {activity}."
        if finding.by_revenue:
            if limit.revenue_from:
                bound = f"under {number(limit.revenue_from)}% of revenue"
            else:
                bound = f"at most {number(limit.revenue_above)}% of revenue" if limit.revenue_above else "no revenue"
            has = f"has {number(finding.revenue_pct)}%" if pd.notna(finding.revenue_pct) else f"is {_revenue(finding)}"
            yield f"Needs {bound} from {activity}; {has}."
        if finding.by_ownership:
            stake = f"a stake under {number(limit.ownership_from)}%" if limit.ownership_from else "no stake"
            yield f"Needs {stake} in {activity}; has {number(finding.ownership_pct)}%."

    def describe(self) -> str:
        categories: dict[str, list[str]] = {}
        for category, limit in self.limits.items():
            categories.setdefault(limit.describe(), []).append(_lower(INVOLVEMENT_CATEGORIES[category]))
        limits = " ".join(
            f"A company is out if it has {limit}{',' if ', or' in limit else ''} in {listing(names, 'or')}."
            for limit, names in categories.items()
        )
        return f"Involvement comes from {self.provider}. {limits} {self.describe_coverage()}"

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "not_covered":
                return "Not covered by the business involvement data."
            case "coverage_ignored":
                return "Not covered by the business involvement data, which does not exclude it at this event."
            case "involved" | "newly_covered":
                breaches = " ".join(self._finding(finding) for finding in verdict.findings if finding.breach)
                return f"{breaches} {NEWLY_COVERED}" if verdict.passed else breaches
        return " ".join(map(self._finding, verdict.findings)) or "No involvement in a restricted activity."

    def _finding(self, finding: Any) -> str:
        activity, limit = INVOLVEMENT_CATEGORIES[finding.category], self.limits[finding.category]
        if finding.unmeasured:
            meaning = "which counts as direct involvement" if finding.breach else "so no limit is shown to be reached"
            return f"{activity} is recorded with no figure, {meaning}."
        sentences = []
        if (revenue := _revenue(finding)) and (finding.by_revenue or not finding.breach):
            if limit.revenue_from is not None:
                bound = f"the limit is {number(limit.revenue_from)}%"
            else:
                bound = (
                    f"at most {number(limit.revenue_above)}% is allowed" if limit.revenue_above else "none is allowed"
                )
            sentences.append(f"{activity} is {revenue}; {bound}.")
        if pd.notna(finding.ownership_pct) and (finding.by_ownership or not finding.breach):
            stake = limit.ownership_from
            bound = "no ownership limit applies" if stake is None else f"the limit is {number(stake)}%"
            sentences.append(f"It owns {number(finding.ownership_pct)}% of a company in {_lower(activity)}; {bound}.")
        return " ".join(sentences)


def _revenue(finding: Any) -> str:
    if pd.notna(finding.revenue_pct):
        return f"{number(finding.revenue_pct)}% of revenue"
    if pd.isna(finding.level):
        return ""
    low, high = INVOLVEMENT_LEVELS[int(finding.level)]
    span = f"{low}% to {high}%" if low else f"under {high}%" if high else "none"
    return f"at level {int(finding.level)}, {span} of revenue"


def _lower(activity: str) -> str:
    return activity if activity.startswith("Arctic") else activity[0].lower() + activity[1:]
