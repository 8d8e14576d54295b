"""Company caps with a buffer, followed by a limit on the large companies' total."""

import math
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import AT_LIMIT, Concentration, stated
from methodologies.numerics.stepped import Held, cap_in_steps
from methodologies.phrases import number, percent
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import CHANGE_FIGURES, explain_change, incoming_weights, weight_figure
from methodologies.rules.weighting.limit_check import outside, totals_by
from methodologies.rules.weighting.limit_terms import Share
from methodologies.rules.worksheet import Worksheet


class SteppedCaps(Rule):
    """Companies rank by incoming weight, then by id. A company's lines keep their proportions."""

    kind = "stepped_caps"
    stage = Stage.WEIGHTING
    figures = CHANGE_FIGURES | {
        "company_before": weight_figure("Company weight before"),
        "company_after": weight_figure("Company weight after"),
    }

    trigger_pct: Share
    cap_pct: Share
    large_above_pct: Share
    large_total_pct: Share
    cut_to_pct: Share

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.cut_to_pct <= self.large_above_pct <= self.cap_pct <= self.trigger_pct:
            raise ValueError("cut_to_pct, large_above_pct, cap_pct and trigger_pct must not fall, in that order")
        return self

    @property
    def _large(self) -> Concentration:
        return Concentration(self.large_above_pct / 100, self.large_total_pct / 100)

    def apply(self, sheet: Worksheet) -> Verdicts:
        incoming = incoming_weights(self, sheet)
        ids, before = incoming.index, incoming.to_numpy(np.float64) / math.fsum(incoming.tolist())
        company = np.unique(sheet.lines["company_id"].reindex(ids).to_numpy(dtype=str), return_inverse=True)[1]
        start = np.bincount(company, before).astype(np.float64)
        cap, cut_to = self.cap_pct / 100, self.cut_to_pct / 100
        try:
            weights, held = cap_in_steps(start, self.trigger_pct / 100, cap, self._large, cut_to)
        except CalculationError as error:
            raise CalculationError(f"{self.title}: {error}") from error
        after = before * (weights / start)[company]
        sheet.weights = pd.Series(after, index=ids)
        limits = {
            Held.FREE: "",
            Held.CAPPED: f"{stated(cap)} company cap",
            Held.CUT: f"{stated(cut_to)} company cap under the {self._large.limit()}",
            Held.FILLED: f"{stated(cut_to)} cap on companies that receive excess weight",
        }
        return verdicts(
            ids,
            passes={"bound": held[company] != Held.FREE},
            before=before,
            after=after,
            bound_by=[limits[state] for state in held[company].tolist()],
            company_before=start[company],
            company_after=weights[company],
        )

    def breaches(self, sheet: Worksheet, weights: "pd.Series[float]") -> list[str]:
        companies = sheet.lines["company_id"].reindex(weights.index).tolist()
        totals = totals_by(companies, np.asarray(weights, dtype=np.float64))
        trigger, limit = self.trigger_pct / 100, self._large
        found = [text for name, total in totals.items() for text in outside(f"company {name}", total, cap=trigger)]
        large = math.fsum(total for total in totals.values() if total > limit.above + AT_LIMIT)
        return [*found, *outside(f"the companies above {stated(limit.above)}", large, cap=limit.total)]

    def describe(self) -> str:
        cut_to = number(self.cut_to_pct)
        return (
            f"If a company weighs more than {number(self.trigger_pct)}%, all are capped at {number(self.cap_pct)}% and "
            f"the excess is shared pro rata. Companies above {number(self.large_above_pct)}% may total at most "
            f"{number(self.large_total_pct)}%. While they total more, the one that passes the limit in order of size "
            f"is cut to {cut_to}%; companies under {cut_to}% share its excess pro rata, and stop at {cut_to}%."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.company_before - verdict.before <= AT_LIMIT:
            return explain_change(verdict)
        before, after = percent(verdict.company_before, 4), percent(verdict.company_after, 4)
        return f"{explain_change(verdict)} Its company's lines total {before} before and {after} after."
