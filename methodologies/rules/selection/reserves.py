"""Ranked selections that keep some securities in reserve, to make up a minimum count."""

from typing import Any

import numpy as np
from pydantic import Field

from methodologies.data.panel import Flags
from methodologies.model import Percentage, Slug
from methodologies.numerics.buffers import best_first, count_for
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure
from methodologies.rules.bounds import keeps, with_unit
from methodologies.rules.measures.market import values_of
from methodologies.rules.selection.ranked import Priority, Ranked
from methodologies.rules.worksheet import Worksheet


class RankedFromShortlist(Ranked):
    """The highest `shortlist_pct` in `shortlist_by`, rounded up, are ranked first, and the quota applies to them.

    A line whose `shortlist_by` is zero or less counts towards that percentage, but is never taken.
    """

    kind = "ranked_from_shortlist"
    figures = {"merit": Figure("Shortlisting value"), "merit_rank": Figure("Shortlisting rank"), **Ranked.figures}

    shortlist_by: Slug
    shortlist_pct: Percentage = Field(gt=0)

    def measures(self) -> tuple[str, ...]:
        return (*super().measures(), self.shortlist_by)

    def priority(self, sheet: Worksheet, seen: Flags, rankable: Flags) -> Priority:
        merit = np.where(rankable, values_of(sheet, self.shortlist_by)[seen], np.nan)
        counted, rank = int(np.isfinite(merit).sum()), np.full(len(merit), np.nan)
        rank[best_first(merit, self.sizes(sheet, seen))[:counted]] = np.arange(1, counted + 1)
        shortlist = count_for(self.shortlist_pct, counted)
        figures = {"merit": merit, "merit_rank": rank, "candidates": counted, "shortlist": shortlist}
        return Priority(
            ~(merit > 0), rank > shortlist, figures | {"merit_title": sheet.measure_titles[self.shortlist_by]}
        )

    def describe(self) -> str:
        return (
            f"The {number(self.shortlist_pct)}% of eligible securities with the highest {self.shortlist_by} form a "
            f"shortlist. {super().describe()} Others are taken only to reach the minimum, and none whose "
            f"{self.shortlist_by} is zero."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "unranked":
            return super().explain(verdict)
        if verdict.outcome == "barred":
            fault = "missing" if np.isnan(verdict.merit) else "not above zero"
            return f"{verdict.merit_title} is {fault}, so it cannot be taken."
        side = "outside" if verdict.merit_rank > verdict.shortlist else "on"
        first = (
            f"{verdict.merit_title} ({number(round(verdict.merit, 4))}) ranks {verdict.merit_rank:.0f} of "
            f"{verdict.candidates}, {side} the shortlist of {verdict.shortlist}."
        )
        return first if verdict.outcome == "reserve" else f"{first} {super().explain(verdict)}"


class RankedWithWaiver(Ranked):
    """A line under any of `minimums` is taken only to make up `min_count`."""

    kind = "ranked_with_waiver"

    minimums: dict[Slug, float] = Field(min_length=1)

    def measures(self) -> tuple[str, ...]:
        return (*super().measures(), *self.minimums)

    def priority(self, sheet: Worksheet, seen: Flags, rankable: Flags) -> Priority:
        values = np.array([values_of(sheet, name)[seen] for name in self.minimums]).T
        short = ~keeps(values, "at_least", np.array(list(self.minimums.values()))).all(axis=1)
        names = [(sheet.measure_titles[name], sheet.measure(name).attrs.get("unit", "")) for name in self.minimums]
        return Priority(np.zeros_like(short), short, {"tested": values.tolist(), "names": [names] * len(values)})

    def describe(self) -> str:
        minimums = listing(f"{name} of at least {number(limit)}" for name, limit in self.minimums.items())
        return f"A security needs {minimums}. {super().describe()} To reach that minimum, these limits are waived."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome not in ("reserve", "made_up"):
            return super().explain(verdict)
        shortfalls = " ".join(
            f"{title} is {'missing' if np.isnan(value) else with_unit(value, unit)}; "
            f"it must be at least {with_unit(limit, unit)}."
            for (title, unit), value, limit in zip(verdict.names, verdict.tested, self.minimums.values(), strict=True)
            if not keeps(value, "at_least", limit)
        )
        if verdict.outcome == "reserve":
            return shortfalls
        return f"{shortfalls} That is waived, to reach {self.min_count} constituents. {super().explain(verdict)}"
