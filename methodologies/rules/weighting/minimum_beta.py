"""A stock cap together with a minimum weighted average beta."""

import math
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.panel import Floats
from methodologies.errors import CalculationError
from methodologies.model import Percentage, Slug
from methodologies.numerics.constraints import AT_LIMIT
from methodologies.numerics.linear import dot
from methodologies.numerics.target_beta import with_beta
from methodologies.phrases import counted, listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import CHANGE_FIGURES, explain_change, incoming_weights
from methodologies.rules.worksheet import Worksheet


class MinimumBeta(Rule):
    """Caps the incoming weights. If their beta is then under the target, tilts them to reach it under the cap.

    A target that is out of reach falls by `step` at a time, and the two sets of names are drawn again for each.
    """

    kind = "minimum_beta"
    stage = Stage.WEIGHTING
    figures = CHANGE_FIGURES | {"target": Figure("Target beta"), "index_beta": Figure("Beta of the index")}

    beta: Slug
    target: float = Field(gt=0, le=10)
    step: float = Field(ge=0.001)
    cap_pct: Percentage = Field(gt=0)

    def measures(self) -> tuple[str, ...]:
        return (self.beta,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        incoming, cap = incoming_weights(self, sheet), self.cap_pct / 100
        before: Floats = np.asarray(incoming, dtype=np.float64)
        beta = sheet.measure(self.beta)[incoming.index].to_numpy(np.float64)
        if len(before) * cap < 1 - 1e-12:
            names = counted(len(before), "security", "securities")
            raise CalculationError(
                f"{self.title}: {names} cannot total 100% under the {number(self.cap_pct)}% stock cap."
            )
        if np.isnan(beta).any():
            raise CalculationError(
                f"{self.title}: {self.beta} is missing for {listing(incoming.index[np.isnan(beta)], most=5)}."
            )
        target, after = self._solved(before, beta)
        if target < self.target:
            lowered = f"it falls by {number(self.step)} at a time to {number(target)}, the first that is met"
            sheet.notify(
                "note", f"{self.title}: A beta of {number(self.target)} is out of reach under the cap, so {lowered}."
            )
        sheet.weights = pd.Series(after, incoming.index)
        tilted = f"target beta of {number(target)}" if abs(dot(after, beta) - target) <= AT_LIMIT else ""
        bound_by = np.where(after >= cap - AT_LIMIT, f"{number(self.cap_pct)}% stock cap", tilted)
        result = verdicts(
            incoming.index,
            passes={"bound": bound_by != ""},
            before=before,
            after=after,
            bound_by=bound_by,
            target=target,
            index_beta=dot(after, beta),
        )
        sheet.settled[self.id] = target
        return result

    def _solved(self, weights: Floats, beta: Floats) -> tuple[float, Floats]:
        # It ends, because any weights meet a target below the lowest beta.
        targets = (round(self.target - steps * self.step, 10) for steps in count())
        attempts = ((target, with_beta(weights, beta, target, self.cap_pct / 100)) for target in targets)
        return next((target, solved) for target, solved in attempts if solved is not None)

    def breaches(self, sheet: Worksheet, weights: "pd.Series[float]") -> list[str]:
        over = weights[weights > self.cap_pct / 100 + AT_LIMIT]
        found = [f"{name} weighs {percent(weight, 6)}, above the cap." for name, weight in over.items()]
        beta, target = math.fsum(weights * sheet.measure(self.beta)[weights.index]), sheet.settled[self.id]
        return found + ([f"The beta is {number(beta)}, under {number(target)}."] if beta < target - AT_LIMIT else [])

    def describe(self) -> str:
        return (
            f"A security weighs at most {number(self.cap_pct)}%. If the weighted average {self.beta} is then "
            f"under {number(self.target)}, the securities at or above that figure are scaled up within the cap, and "
            f"the others down, until it is met. A target that is out of reach falls by {number(self.step)} at a time."
        )

    def explain(self, verdict: Any) -> str:
        return explain_change(verdict)
