"""Limits with a floor under the index's weighted score."""

import math
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.model import Slug
from methodologies.numerics.buffers import best_first
from methodologies.numerics.constraints import AT_LIMIT
from methodologies.phrases import counted, number
from methodologies.rules.base import Verdicts
from methodologies.rules.weighting.changes import incoming_weights
from methodologies.rules.weighting.limit_terms import NOT_OPTIMISED
from methodologies.rules.weighting.limits import Limits
from methodologies.rules.worksheet import Worksheet


class LimitsWithScoreFloor(Limits):
    """While the weighted `score` is under `score_floor`, drops the last by `score` and then `size`, and solves again.

    Only a score up to `drop_up_to` is dropped, never a security that the committee keeps in, and only at an event
    that selects constituents. A floor that is still missed is a notice.
    """

    kind = "limits_with_score_floor"

    score: Slug
    size: Slug
    score_floor: float = Field(gt=0)
    drop_up_to: float

    @model_validator(mode="after")
    def _only_caps(self) -> Self:
        if self.is_optimised:
            raise ValueError(f"this kind {NOT_OPTIMISED}; use the kind limits, with at_least on the score's average")
        return self

    def measures(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*super().measures(), self.score, self.size)))

    def apply(self, sheet: Worksheet) -> Verdicts:
        weights = incoming_weights(self, sheet)
        droppable = self._droppable(sheet, weights.index)
        dropped: dict[str, float] = {}
        leavers = self.capped_at_zero(sheet, weights.index)
        while True:
            solution = self.solve(sheet, weights.drop([*leavers, *dropped]))
            average = self._average(sheet, pd.Series(solution.after, solution.ids))
            if self._is_met(average) or not droppable or len(solution.ids) == 1:
                break
            dropped[droppable.pop()] = average
        adopted = self.adopt(sheet, solution)
        self._report(sheet, average, pd.Index(list(dropped), dtype="str"))
        ids = weights.index
        return self.with_leavers(adopted, weights, {"dropped": list(dropped), "zero_cap": leavers}).assign(
            score=sheet.measure(self.score)[ids], average=[dropped.get(name, average) for name in ids]
        )

    def _droppable(self, sheet: Worksheet, ids: "pd.Index[str]") -> list[str]:
        """In rank order."""
        score, size = (sheet.measure(name)[ids].to_numpy(np.float64) for name in (self.score, self.size))
        spared = ids.isin([each.security_id for each in sheet.decisions.keep_in])
        allowed = (score <= self.drop_up_to) & ~spared & sheet.event.kind.adds
        return [ids[at] for at in best_first(score, size).tolist() if allowed[at]]

    def _average(self, sheet: Worksheet, weights: "pd.Series[float]") -> float:
        return math.fsum(weights.to_numpy() * sheet.measure(self.score)[weights.index].to_numpy(np.float64))

    def _is_met(self, average: float) -> bool:
        return average >= self.score_floor - AT_LIMIT

    def _report(self, sheet: Worksheet, average: float, dropped: "pd.Index[str]") -> None:
        text = f"The weighted average of {sheet.measure_titles[self.score]} is {self._shown(average)}"
        if len(dropped):
            text += f" after dropping {counted(len(dropped), 'security', 'securities')}"
        text += f"; the floor is {number(self.score_floor)}."
        if self._is_met(average):
            sheet.notify("note", text, dropped)
        elif sheet.event.kind.adds:
            sheet.notify("warning", f"{text} No other security may be dropped.", dropped)
        else:
            sheet.notify("note", f"{text} A {sheet.event.kind.label} drops nobody for it.")

    def _shown(self, average: float) -> str:
        return number(round(average, 4 if abs(average - self.score_floor) > 1e-4 else 9))

    def breaches(self, sheet: Worksheet, weights: "pd.Series[float]") -> list[str]:
        found, average = super().breaches(sheet, weights), self._average(sheet, weights)
        if not self._is_met(average) and self._droppable(sheet, weights.index):
            found.append(f"The weighted {self.score} is {self._shown(average)}; the least is {self.score_floor}.")
        return found

    def describe(self) -> str:
        return (
            f"{super().describe()} At a reconstitution, while the weighted {self.score} is under "
            f"{number(self.score_floor)}, the last-ranked security with a score of {number(self.drop_up_to)} or less "
            "is dropped and the weights are solved again."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome != "dropped":
            return super().explain(verdict)
        return (
            f"Dropped as the last-ranked security, with a score of {number(verdict.score)}, while the index's weighted "
            f"score was {self._shown(verdict.average)}; the floor is {number(self.score_floor)}."
        )
