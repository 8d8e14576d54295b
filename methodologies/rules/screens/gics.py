"""Eligibility by GICS code."""

from typing import Annotated, Any

from pydantic import Field, StringConstraints

from methodologies.data.citations import citing
from methodologies.data.gics import RESTRUCTURED
from methodologies.data.gics_successors import match_gics, with_successors
from methodologies.phrases import listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import Line, measured_lines
from methodologies.rules.worksheet import Worksheet

Code = Annotated[str, StringConstraints(pattern=r"^([1-5][05]|60)(\d\d){0,3}$")]


class Gics(Rule):
    """A code takes in everything under it and, from March 2023, its successors.

    A security whose own code is too short to tell is out, with a warning.
    """

    kind = "gics"
    stage = Stage.SCREEN
    figures = {"gics": Figure("GICS code", str)}

    codes: tuple[Code, ...] = Field(min_length=1)
    exclude: bool = False
    """Whether the codes are those that are out."""
    line: Line = "own"

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines = measured_lines(sheet, self.line).frame.set_axis(sheet.parent_rows.index)
        within, vague = match_gics(lines["gics"], self.codes, sheet.event.reference_date)
        if vague.any():
            text = f"Some GICS codes have too few digits for the rule {self.title}, so their securities are out."
            sheet.notify("warning", text, lines.index[vague])
        fails = {"vague": vague, "ineligible": within == self.exclude}
        return verdicts(lines.index, fails=fails, source=citing(lines), gics=lines["gics"])

    def describe(self) -> str:
        whose = "its underlying line's" if self.line == "underlying" else "its"
        later = with_successors(self.codes, RESTRUCTURED)[len(set(self.codes)) :]
        also = f" From {RESTRUCTURED} the list also has {listing(later)}." if later else ""
        condition = "if" if self.exclude else "unless"
        return f"A security is out {condition} {whose} GICS code is within {listing(self.codes, 'or')}.{also}"

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "vague":
            return f"The GICS code {verdict.gics} has too few digits to show that it is eligible."
        return f"The GICS code {verdict.gics} is {'' if verdict.passed else 'not '}eligible."
