"""Exclusion of the lowest scores within the parent itself, relaxed where too little would be left."""

import math
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import model_validator

from methodologies.model import Percentage, Slug
from methodologies.numerics.ranking import count_at_or_below
from methodologies.phrases import listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.companies import group_names, industry_groups
from methodologies.rules.needs import failing, score_to_clear
from methodologies.rules.worksheet import Worksheet

_TOLERANCE = 1e-9


class WorstInParent(Rule):
    """Out when at most `group_pct` of its group's scored companies, or `overall_pct` of all, score at or below it.

    Each company counts once, and counts itself. While what no rule so far excludes is under `eligible_weight_pct` of
    the parent's `size`, the group limit takes the next of `relaxed_group_pct`. It must follow the other screens.
    """

    kind = "worst_in_parent"
    stage = Stage.SCREEN
    figures = {
        "score": Figure("ESG score"),
        "group": Figure("Industry group", str),
        "at_or_below": Figure("Companies at or below it in the group"),
        "peers": Figure("Scored companies in the group"),
        "overall": Figure("Companies at or below it in the parent"),
        "scored": Figure("Scored companies in the parent"),
        "limit_pct": Figure("Group limit applied", lambda limit: f"{number(limit)}%"),
    }

    score: Slug
    size: Slug
    group_pct: Percentage
    overall_pct: Percentage
    eligible_weight_pct: Percentage
    relaxed_group_pct: tuple[Percentage, ...] = ()

    @model_validator(mode="after")
    def _relaxes(self) -> Self:
        if any(later >= earlier for earlier, later in pairwise((self.group_pct, *self.relaxed_group_pct))):
            raise ValueError("relaxed_group_pct must fall from group_pct")
        return self

    def measures(self) -> tuple[str, ...]:
        return (self.score, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        in_parent = sheet.rows["in_parent"]
        scores, sizes = (sheet.measure(name).to_numpy(np.float64)[in_parent] for name in self.measures())
        scored, sizes = ~np.isnan(scores), np.nan_to_num(sizes)
        companies = sheet.parent["company_id"][scored]
        codes = companies.map(industry_groups(sheet.parent))
        scores, groups, once = scores[scored], codes.to_numpy(), ~companies.duplicated().to_numpy()
        at_or_below, peers = count_at_or_below(scores, groups, scores[once], groups[once])
        overall = np.searchsorted(np.sort(scores[once]), scores, side="right")
        worst_overall = overall * 100 <= self.overall_pct * once.sum()
        eligible = sheet.left[in_parent]
        weights = sizes * eligible / (math.fsum(sizes) or 1.0)
        limit = self._limit(sheet, at_or_below, peers, weights[scored] * ~worst_overall, math.fsum(weights[~scored]))
        return verdicts(
            companies.index,
            fails={"worst_in_group": at_or_below * 100 <= limit * peers, "worst_overall": worst_overall},
            score=scores,
            group=group_names(codes, sheet.event.reference_date),
            at_or_below=at_or_below,
            peers=peers,
            overall=overall,
            scored=once.sum(),
            limit_pct=limit,
        )

    def _limit(
        self,
        sheet: Worksheet,
        at_or_below: NDArray[np.int64],
        peers: NDArray[np.int64],
        weights: NDArray[np.float64],
        unscored_weight: float,
    ) -> float:
        limits, target = (self.group_pct, *self.relaxed_group_pct), self.eligible_weight_pct / 100
        for step, limit in enumerate(limits):
            left = unscored_weight + math.fsum(weights[at_or_below * 100 > limit * peers])
            found = (
                f"With the worst {number(limit)}% of each industry group out, {percent(left, apart_from=[target])} of "
                "the parent's weight is eligible"
            )
            if left >= target - _TOLERANCE:
                if step:
                    sheet.notify("note", f"{found}, so the limit relaxes no further.")
                return limit
            then = f"relaxes to {number(limits[step + 1])}%" if step + 1 < len(limits) else "may relax no further"
            sheet.notify("note", f"{found}, under {number(self.eligible_weight_pct)}%; the limit {then}.")
        return limits[-1]

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        once, sentences = found[~sheet.parent["company_id"][found.index].duplicated()].sort_values("score"), {}
        for verdict in failing(found, "worst_in_group", "worst_overall"):
            peers = once["score"][once["group"] == verdict.group]
            limits = ((peers, verdict.limit_pct), (once["score"], self.overall_pct))
            wanted = np.max([score_to_clear(scores.to_numpy(), limit) for scores, limit in limits])
            # A higher score adds eligible weight, which can take back a relaxation.
            relaxed = verdict.limit_pct != self.group_pct
            proviso = f" while the group limit stays at {number(verdict.limit_pct)}%" if relaxed else ""
            if not np.isnan(wanted):
                sentences[verdict.Index] = f"Needs a score of {number(wanted)}{proviso}; has {number(verdict.score)}."
        return sentences

    def describe(self) -> str:
        text = (
            f"A company is out if its ESG score is in the worst {number(self.group_pct)}% of its GICS industry group "
            f"in the parent, or in the worst {number(self.overall_pct)}% of the whole parent."
        )
        if not self.relaxed_group_pct:
            return text
        steps = listing((f"{number(limit)}%" for limit in self.relaxed_group_pct), "and then")
        return (
            f"{text} If less than {number(self.eligible_weight_pct)}% of the parent's weight stays eligible, the limit "
            f"for the group relaxes to {steps}."
        )

    def explain(self, verdict: Any) -> str:
        def place(count: int, among: int, limit: float, name: str) -> str:
            side = "in" if count * 100 <= limit * among else "outside"
            share = percent(count / among, apart_from=[limit / 100])
            return f"{side} the worst {number(limit)}% of {name} ({count} of {among}, or {share}, are at or below it)"

        in_group = place(verdict.at_or_below, verdict.peers, verdict.limit_pct, verdict.group)
        overall = place(verdict.overall, verdict.scored, self.overall_pct, "the parent")
        found = {"worst_in_group": in_group, "worst_overall": overall}.get(verdict.outcome, f"{in_group} and {overall}")
        relaxed = f" The group limit is relaxed from {number(self.group_pct)}%."
        return f"A score of {number(verdict.score)} is {found}." + (
            relaxed if verdict.limit_pct != self.group_pct else ""
        )
