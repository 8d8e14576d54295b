"""Screens whose data provider may not cover a company."""

from typing import Literal

from methodologies.rules.base import Rule, Stage
from methodologies.rules.worksheet import Worksheet


class CoveredScreen(Rule):
    """Only an event that can add securities excludes for lack of coverage; reviews ignore changes in it."""

    stage = Stage.SCREEN

    uncovered: Literal["out", "out_from_launch"] = "out"

    def needs_coverage(self, sheet: Worksheet) -> bool:
        before_launch = sheet.launch_date is not None and sheet.event.effective_date < sheet.launch_date
        return sheet.event.kind.adds and not (self.uncovered == "out_from_launch" and before_launch)

    def describe_coverage(self) -> str:
        since = " from the index's launch on" if self.uncovered == "out_from_launch" else ""
        return f"A company that is not covered is out at a reconstitution{since}."
