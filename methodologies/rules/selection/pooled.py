"""A ranked selection whose groups pool the places that they cannot fill."""

from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from methodologies.model import Slug
from methodologies.numerics.buffers import best_first
from methodologies.phrases import counted, listing
from methodologies.rules.base import Verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.selection.ranked import Ranked
from methodologies.rules.worksheet import Worksheet


class RankedWithPool(Ranked):
    """Places that a group cannot fill go to the best `rank_by` left in any group, whatever their `first_by`.

    Before that, a current constituent left out for its lower `first_by` keeps its place if it is strictly higher in
    every measure of `keep_if_higher` than a newcomer taken in its group. The largest such constituent goes first, and
    displaces the lowest ranked such newcomer. Only the total can fall short.
    """

    kind = "ranked_with_pool"

    keep_if_higher: tuple[Slug, ...] = ()

    @model_validator(mode="after")
    def _has_counts(self) -> Self:
        if not self.groups or self.has_target or not all(quota.count for quota in self.groups.values()):
            raise ValueError("give each group a count, and the rule none of its own")
        if self.keep_if_higher and not self.first_by:
            raise ValueError("keep_if_higher needs first_by")
        return self

    @property
    def _total(self) -> int:
        return sum(quota.count or 0 for quota in self.groups.values())

    def measures(self) -> tuple[str, ...]:
        return (*super().measures(), *self.keep_if_higher)

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen, found = sheet.left, super().apply(sheet)
        taken, outcome = found["passed"].copy(), found["outcome"].astype(object)
        rank, current, group = (found[name] for name in ("rank", "current", "group"))
        value, rival = found["value"], np.full(len(found), "", dtype=object)
        order = best_first(value if self.best == "highest" else -value, self.sizes(sheet, seen))
        order = order[~np.isnan(rank[order])]
        if self.keep_if_higher:
            tier = values_of(sheet, self.first_by[0])[seen]
            figures = np.array([values_of(sheet, name)[seen] for name in self.keep_if_higher]).T
            for at in order[(current & ~taken)[order]].tolist():
                beaten = taken & ~current & (group == group[at]) & (tier > tier[at]) & (figures < figures[at]).all(1)
                if beaten.any():
                    last = int(np.where(beaten, rank, 0).argmax())
                    taken[[at, last]], outcome[[at, last]] = (True, False), ("kept", "gave_way")
                    rival[[at, last]] = found.index[[last, at]]
        pooled = order[~taken[order]][: max(self._total - int(taken.sum()), 0)]
        taken[pooled], outcome[pooled] = True, "pooled"
        titles = listing(sheet.measure_titles[name] for name in self.keep_if_higher)
        result = found.assign(passed=taken, outcome=outcome, rival=rival, compared=titles)
        if (count := int(taken.sum())) < self._total:
            text = f"{self.title} has only {counted(count, 'security', 'securities')} to take, not {self._total}."
            sheet.notify("warning", text)
            result.attrs["shortfalls"] = [{"group": "", "wanted": self._total, "found": count, "relax": [*self.relax]}]
        elif len(pooled):
            text = f"{self.title}: {counted(len(pooled), 'place')} that a group could not fill went to other groups."
            sheet.notify("note", text, found.index[np.sort(pooled)])
        return result

    def _shortfalls(self, sheet: Worksheet, groups: dict[str, dict[str, int]]) -> list[dict[str, Any]]:
        return []

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        """A line can come in by its group, by the pool or in place of a newcomer, so no one figure decides."""
        return {}

    def describe(self) -> str:
        keep = (
            f" A current constituent with a lower {self.first_by[0]} stays in place of a newcomer if it has the higher "
            f"{listing(self.keep_if_higher)}."
            if self.keep_if_higher
            else ""
        )
        pool = f"Places that a group cannot fill go to the best of the rest in any group, to make {self._total}."
        return f"{super().describe()}{keep} {pool}"

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "kept":
                return f"A constituent, kept over the newcomer {verdict.rival} for its higher {verdict.compared}."
            case "gave_way":
                return f"It gives way to the constituent {verdict.rival}, which has the higher {verdict.compared}."
            case "pooled":
                return f"Among the best left on {verdict.measure}, it takes a place that another group could not fill."
        return super().explain(verdict)
