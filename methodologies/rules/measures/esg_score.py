"""A company's ESG score."""

from typing import Any

import pandas as pd

from methodologies.data.citations import citing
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

    def datasets(self) -> tuple[str, ...]:
        return ("esg_scores",)

    def research(self) -> Research:
        return provider_research("esg_scores", self.provider)

    @property
    def screens(self) -> bool:
        return self.required

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = sheet.by_company(provider_records(sheet, "esg_scores", self.provider))
        sheet.measures[self.id] = rows["score"].reindex(sheet.rows.index)
        unscored = rows["score"].isna()
        return verdicts(
            rows.index,
            fails={"no_score": unscored & self.required},
            passes={"unscored": unscored},
            source=citing(rows),
            day=sheet.last_reconstitution.reference_date,
            score=rows["score"],
            dated=rows["date"],
        )

    def describe(self) -> str:
        unscored = "is out" if self.required else "stays eligible"
        return (
            f"Each company takes its {self.provider} ESG score on the reference date of a reconstitution, and keeps it "
            f"until the next. One with no score {unscored}."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "passed":
            return f"The ESG score is {number(verdict.score)}."
        if pd.notna(verdict.dated):
            return f"No ESG score: coverage ended on {verdict.dated.date()}."
        return f"No ESG score on or before {verdict.day}."
