"""A company's ESG score."""

from typing import Any, Literal

import pandas as pd

from methodologies.data.citations import citing
from methodologies.data.records import known_by
from methodologies.data.research import Research
from methodologies.phrases import number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.companies import provider_records, provider_research
from methodologies.rules.worksheet import Worksheet


class EsgScore(Rule):
    """The score in force on the last reconstitution's reference date, 0 to 100, shared by all of a company's lines."""

    kind = "esg_score"
    stage = Stage.MEASURE
    figures = {"score": Figure("ESG score"), "dated": Figure("Dated", lambda day: str(day.date()))}

    provider: str
    required: bool = True
    spin_offs: Literal["parents_score"] | None = None
    """Whether a company spun off since that reference date takes the score of its parent."""

    def datasets(self) -> tuple[str, ...]:
        return ("esg_scores",)

    def research(self) -> Research:
        return provider_research("esg_scores", self.provider)

    @property
    def screens(self) -> bool:
        return self.required

    def apply(self, sheet: Worksheet) -> Verdicts:
        records = provider_records(sheet, "esg_scores", self.provider)
        rows = sheet.by_company(_with_spin_offs(sheet, records) if self.spin_offs else records)
        sheet.measures[self.id] = rows["score"].reindex(sheet.rows.index)
        unscored = rows["score"].isna()
        return verdicts(
            rows.index,
            fails={"no_score": unscored & self.required},
            passes={"unscored": unscored, "inherited": rows["spun_off_by"].notna() if self.spin_offs else False},
            source=citing(rows),
            day=sheet.last_reconstitution.reference_date,
            score=rows["score"],
            dated=rows["date"],
            spun_off_by=rows.get("spun_off_by", ""),
        )

    def describe(self) -> str:
        unscored = "is out" if self.required else "stays eligible"
        return (
            f"Each company takes its {self.provider} ESG score on the reference date of a reconstitution, and keeps it "
            f"until the next. One with no score {unscored}."
        ) + (" One that is spun off in between takes its parent's." if self.spin_offs else "")

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "passed":
            return f"The ESG score is {number(verdict.score)}."
        if verdict.outcome == "inherited":
            return f"The ESG score is {number(verdict.score)}, that of {verdict.spun_off_by}, which spun it off."
        if pd.notna(verdict.dated):
            return f"No ESG score: coverage ended on {verdict.dated.date()}."
        return f"No ESG score on or before {verdict.day}."


def _with_spin_offs(sheet: Worksheet, records: pd.DataFrame) -> pd.DataFrame:
    """The records, after a copy of its parent's for each company spun off since the scores were taken."""
    actions = known_by(sheet.market.table("corporate_actions", required=False), sheet.event.effective_date)
    after, until = pd.Timestamp(sheet.last_reconstitution.reference_date), pd.Timestamp(sheet.event.effective_date)
    actions = actions[(actions["type"] == "spin_off") & actions["ex_date"].between(after, until, inclusive="right")]
    records = records.assign(spun_off_by=pd.Series(None, records.index, dtype="str"))
    # In order, so that a child passes the score on to its own.
    for _, action in actions.sort_values(["ex_date", "security_id"]).iterrows():
        pair = sheet.securities.reindex([action["security_id"], action["new_security_id"]])
        parent, child = pair["company_id"]
        own = records[records["company_id"] == parent].head(1).dropna(subset="score")
        if len(own) and pd.notna(child) and child != parent:
            records = pd.concat([own.assign(company_id=child, spun_off_by=pair["name"].iloc[0]), records])
    return records.drop_duplicates("company_id")
