"""The universe of a composite index."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.lines import Lines
from methodologies.model import Slug
from methodologies.phrases import listing
from methodologies.rules.base import Verdicts
from methodologies.rules.universe import ListedUniverse
from methodologies.rules.worksheet import Worksheet


class ComponentUniverse(ListedUniverse):
    """The constituents of other catalogue indices. Their parents' lists, joined, are the composite's parent."""

    kind = "component_universe"

    indices: tuple[Slug, ...] = Field(min_length=1)
    stand_ins: bool = False
    """Whether the components may hold a receipt or other listing in place of a line on their parent's list."""

    def rests_on(self) -> tuple[str, ...]:
        return self.indices

    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        return sheet.parents

    def outsiders(self, sheet: Worksheet, members: Lines) -> "pd.Index[str] | None":
        """The receipts and other listings that the components hold or had to choose from."""
        if not self.stand_ins:
            return None
        lines, register = Lines.every(members.securities), sheet.market.register
        wanted = np.zeros(len(lines) + 1, dtype=bool)
        for theirs in (sheet.upstream[name].lines for name in self.indices):
            wanted[register.positions(theirs.index)[theirs["listed"].to_numpy()]] = True
        wanted[members.at] = False
        return lines.where(wanted[:-1] & lines.of_companies(members.companies)).index

    def apply(self, sheet: Worksheet) -> Verdicts:
        found = super().apply(sheet)
        held = np.zeros(len(found), dtype=bool)
        component, rule = np.full((2, len(found)), "", dtype=object)
        place = sheet.market.register.spread(sheet.rows.at, np.arange(len(found)))
        for name in self.indices:
            upstream = sheet.upstream[name]
            at = place[sheet.market.register.positions(upstream.lines.index)]
            inside = (upstream.lines["status"] == "in").to_numpy()
            # A component that has only lost the security does not speak over the one that lists it now.
            speaks = (at >= 0) & ~held[at] & (inside | upstream.lines["listed"].to_numpy() | (component[at] == ""))
            component[at[speaks]] = f"{name} after {upstream.effective_date}"
            rule[at[speaks]], held[at[speaks]] = upstream.lines["rule"].to_numpy()[speaks], inside[speaks]
        dropped = (found["outcome"] == "passed") & ~held
        return found.assign(
            passed=found["passed"] & ~dropped,
            outcome=np.where(dropped, "not_in_component", found["outcome"]),
            component=component,
            component_rule=rule,
        )

    def describe(self) -> str:
        text = f"The universe is the constituents of {listing(self.indices)} at the open after the effective date."
        return f"{text} The parent's list is that of the reference date." if self.list_on == "reference_date" else text

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "passed":
            return f"A constituent of {verdict.component}."
        if verdict.outcome != "not_in_component":
            return super().explain(verdict)
        if not verdict.component:
            return f"On {verdict.parent_list}, but in no component."
        return f"Not a constituent of {verdict.component}: its rule {verdict.component_rule} excludes it."
