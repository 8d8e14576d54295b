"""Weights tilted inside groups that keep their weight in the parent."""

import math
from typing import Any

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError
from methodologies.model import Slug
from methodologies.phrases import listing, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import CHANGE_FIGURES, incoming_weights, weight_figure
from methodologies.rules.worksheet import Worksheet


class Tilt(Rule):
    """A group takes its share of the parent's `size`, and splits it by incoming weight times the measure `by`.

    The weight of a group with no constituent goes to the others pro rata. A line with no size adds nothing.
    """

    kind = "tilt"
    stage = Stage.WEIGHTING
    figures = {
        "before": CHANGE_FIGURES["before"],
        "tilt": Figure("Tilt score", lambda tilt: f"{tilt:.4f}"),
        "group_in_parent": weight_figure("Group's weight in the parent"),
        "group_weight": weight_figure("Group's weight"),
        "share": weight_figure("Share of the group"),
        "after": CHANGE_FIGURES["after"],
    }

    by: Slug
    groups: Slug
    size: Slug

    def measures(self) -> tuple[str, ...]:
        return (self.by, self.groups, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        incoming, parent = incoming_weights(self, sheet), sheet.parent_rows.index
        ids, before, rows = incoming.index, incoming.to_numpy(), parent.get_indexer(incoming.index)
        tilt, labels, size = (sheet.measure(name).reindex(parent).to_numpy() for name in self.measures())
        if (unlabelled := pd.isna(labels) | (labels == "")).any():
            raise CalculationError(f"{self.title}: {self.groups} is missing for {listing(parent[unlabelled], most=5)}.")
        if (unusable := ~((tilt[rows] > 0) & (size[rows] > 0))).any():
            fault = f"{self.by} or {self.size} is missing or not above zero"
            raise CalculationError(f"{self.title}: {fault} for {listing(ids[unusable], most=5)}.")
        names, group_of = np.unique(labels.astype(str), return_inverse=True)
        in_parent = np.bincount(group_of, np.nan_to_num(size)) / np.nansum(size)
        group, tilted = group_of[rows], before * tilt[rows]
        totals = np.bincount(group, tilted, len(names))
        group_weight = in_parent[group] / math.fsum(in_parent[totals > 0])
        for at in np.flatnonzero((totals == 0) & (in_parent > 0)):
            text = f"{names[at]} has no eligible company, so its {percent(in_parent[at], 2)} of the parent"
            sheet.notify("note", f"{text} goes to the other groups pro rata.", parent[group_of == at])
        share = tilted / totals[group]
        sheet.weights = pd.Series(group_weight * share, index=ids)
        return verdicts(
            ids,
            before=before,
            after=group_weight * share,
            bound_by="",
            tilt=tilt[rows],
            group=names[group],
            group_in_parent=in_parent[group],
            group_weight=group_weight,
            share=share,
        )

    def describe(self) -> str:
        return (
            f"Each group by {self.groups} takes its share of the parent's {self.size}, excluded companies included. "
            f"Within it, weights are multiplied by {self.by} and scaled to that share. A group with no eligible "
            "company gives its weight to the others pro rata."
        )

    def explain(self, verdict: Any) -> str:
        in_parent, weight = percent(verdict.group_in_parent, 4), percent(verdict.group_weight, 4)
        raised = "" if in_parent == weight else f", and {weight} of the index because another group is empty"
        return (
            f"{verdict.group} is {in_parent} of the parent{raised}. With a tilt score of {verdict.tilt:.4f} it has "
            f"{percent(verdict.share, 4)} of that group, which is a weight of {percent(verdict.after, 4)}."
        )
