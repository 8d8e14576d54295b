"""Exclusion of state-owned companies. In `designations`, no row means no."""

from calendar import month_name
from datetime import date
from typing import Any

from pydantic import Field

from methodologies.data.citations import citing
from methodologies.data.trading import month_end
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.worksheet import Worksheet


class StateOwned(Rule):
    """The list as it stood on the last business day of `month`: the latest such day up to the reference date."""

    kind = "state_owned"
    stage = Stage.SCREEN

    month: int = Field(ge=1, le=12)

    def datasets(self) -> tuple[str, ...]:
        return ("designations",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        reference = sheet.event.reference_date
        ends = (month_end(date(year, self.month, 1)) for year in (reference.year, reference.year - 1))
        day = next(each for each in map(sheet.calendar.on_or_before, ends) if each <= reference)
        rows = sheet.market.as_of("designations", day)
        rows = rows[rows["name"] == "state_owned"]
        if rows.empty:
            sheet.notify(
                "warning", f"designations has no state_owned row by {day}, so no company is out as state-owned."
            )
        rows = sheet.by_company(rows)
        return verdicts(
            rows.index, fails={"state_owned": rows["value"].str.lower() == "true"}, source=citing(rows), day=day
        )

    def describe(self) -> str:
        return f"A company that is state-owned on the last business day of {month_name[self.month]} is out."

    def explain(self, verdict: Any) -> str:
        return f"{'Not state' if verdict.passed else 'State'}-owned on {verdict.day}."
