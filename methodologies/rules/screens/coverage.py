"""Screens whose data provider may not cover a company."""

from abc import abstractmethod
from typing import Any, Literal

import numpy as np

from methodologies.data.arrays import among
from methodologies.data.panel import Flags
from methodologies.data.research import Research
from methodologies.rules.base import Rule, Stage
from methodologies.rules.worksheet import Worksheet

NEWLY_COVERED = "It was not covered at the last reconstitution, so it stays until the next."


class CoveredScreen(Rule):
    """Only an event that can add securities excludes for lack of coverage; reviews ignore changes in it."""

    stage = Stage.SCREEN

    uncovered: Literal["out", "out_from_launch"] = "out"

    @abstractmethod
    def research(self) -> Research: ...

    def spared(self, sheet: Worksheet, breaches: Any) -> Flags:
        """The breaches, among the parent's lines, that a review ignores: the last reconstitution had no coverage."""
        breached = np.asarray(breaches, dtype=bool)
        if sheet.event.kind.adds or not breached.any():
            return np.zeros(len(breached), dtype=bool)
        research, lines, day = self.research(), sheet.parent_rows, sheet.last_reconstitution.reference_date
        covered = research.covering(sheet.records(research, day))["company_id"]
        spared: Flags = breached & ~among(lines["company_id"], covered)
        if (staying := spared & lines["current"]).any():
            text = f"{self.title}: some constituents fail, but stay because they were not covered on {day}."
            sheet.notify("warning", f"{text} The next reconstitution judges them.", lines.index[staying])
        return spared

    def needs_coverage(self, sheet: Worksheet) -> bool:
        before_launch = sheet.launch_date is not None and sheet.event.effective_date < sheet.launch_date
        return sheet.event.kind.adds and not (self.uncovered == "out_from_launch" and before_launch)

    def describe_coverage(self) -> str:
        since = " from the index's launch on" if self.uncovered == "out_from_launch" else ""
        return (
            f"A company that is not covered is out at a reconstitution{since}. One that is first covered after a "
            "reconstitution stays until the next."
        )
