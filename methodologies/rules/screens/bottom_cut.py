"""Exclusion of the lowest share of the parent by a measure."""

from typing import Any

import numpy as np
import pandas as pd

from methodologies.model import Percentage, Slug
from methodologies.numerics.buffers import best_first, ranks_within
from methodologies.phrases import number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet


class BottomCut(Rule):
    """Ranks every line of the parent that has the measure, whatever other rules say of it.

    A line is out if its place from the bottom is at most `cut_pct` of their number. Of equal values, the larger `size`
    ranks higher, and then the lower id.
    """

    kind = "bottom_cut"
    stage = Stage.SCREEN
    figures = {
        "value": Figure("Value"),
        "place": Figure("Place from the bottom"),
        "ranked": Figure("Securities ranked"),
    }

    measure: Slug
    size: Slug
    cut_pct: Percentage
    for_current: Percentage | None = None

    def measures(self) -> tuple[str, ...]:
        return (self.measure, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen = in_parent(sheet)
        value, size = values_of(sheet, self.measure)[seen], values_of(sheet, self.size)[seen]
        ranked = int(np.isfinite(value).sum())
        place = np.full(len(value), np.nan)
        place[best_first(value, size)[:ranked]] = np.arange(ranked, 0, -1)
        eased = sheet.incumbent[seen] & (self.for_current is not None)
        cut = np.where(eased, ranks_within(self.for_current or 0, ranked), ranks_within(self.cut_pct, ranked))
        return verdicts(
            sheet.parent_rows.index,
            fails={"missing": np.isnan(value), "bottom": place <= cut},
            value=value,
            place=place,
            ranked=ranked,
            cut=cut,
            eased=eased,
            measure=sheet.measure_titles[self.measure],
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        ordered = np.sort(found["value"].dropna().to_numpy())
        return {
            each.Index: f"Needs {each.measure} above {number(ordered[each.cut])}; has {number(each.value)}."
            for each in failing(found, "bottom")
            if each.cut < len(ordered)
        }

    def describe(self) -> str:
        eased = "" if self.for_current is None else f" ({number(self.for_current)}% for current constituents)"
        return f"The lowest {number(self.cut_pct)}%{eased} of the whole universe by {self.measure} are out."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "missing":
            return f"{verdict.measure} is missing."
        share = (
            f"{number(self.for_current or 0)}% for a current constituent"
            if verdict.eased
            else f"{number(self.cut_pct)}%"
        )
        return (
            f"{verdict.measure} puts it number {verdict.place:.0f} from the bottom of {verdict.ranked}; "
            f"the cut of {share} takes the lowest {verdict.cut}."
        )
