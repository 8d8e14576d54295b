"""The weights of an event that only removes."""

import math
from typing import Any

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError
from methodologies.phrases import listing, percent
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.weighting.changes import weight_figure
from methodologies.rules.worksheet import Worksheet


class HeldWeights(Rule):
    """Survivors keep their AWF in a float-following index, and their index shares in one with fixed shares."""

    kind = "held_weights"
    stage = Stage.WEIGHTING
    figures = {"weight": weight_figure("Weight")}

    def apply(self, sheet: Worksheet) -> Verdicts:
        ids = sheet.remaining_rows.index
        values, held = {name: each[sheet.left] for name, each in sheet.line_values.items()}, sheet.holdings.reindex(ids)
        floating = values["float_shares"]
        has_float = floating > 0
        given = held["index_shares"].to_numpy(np.float64) if "index_shares" in held else np.full(len(ids), np.nan)
        shares, awf = given, given / np.where(has_float, floating, np.nan)
        if sheet.follows_float and "awf" in held:
            awf = held["awf"].to_numpy(np.float64)
            # A spin-off with no shares row of its own has what its parent gave it.
            shares = np.where(np.isnan(floating), given, floating * awf)
        elif "index_shares" not in held:
            raise CalculationError(
                f"This {sheet.event.kind.label} keeps the index shares that the index holds, and its weights are not "
                "plain FMC weights. Give the current constituents with an index_shares column, as at "
                f"{sheet.event.price_date}."
            )
        if np.isnan(shares).any():
            raise CalculationError(f"The index shares held of {listing(ids[np.isnan(shares)], most=5)} are not given.")
        worth = shares * values["close"] * values["fx"]
        gone, unpriced = (given == 0) | (shares == 0), np.isnan(worth)
        stays = ~gone & ~unpriced
        sheet.weights = pd.Series(worth[stays] / math.fsum(worth[stays]), ids[stays])
        sheet.kept = pd.DataFrame({"index_shares": shares[stays], "awf": awf[stays]}, ids[stays])
        return verdicts(
            ids,
            fails={"gone": gone, "unpriced": unpriced},
            weight=sheet.weights.reindex(ids),
            keeps="AWF" if sheet.follows_float else "index shares",
            day=sheet.event.price_date,
        )

    def describe(self) -> str:
        return "The remaining constituents keep their holdings, so their weights rise in proportion."

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "gone":
                return f"The index no longer holds any of its shares on {verdict.day}."
            case "unpriced":
                return f"It has no close by {verdict.day}, so it has no weight. A spin-off stays until it trades."
        return f"It stays and keeps its {verdict.keeps}, which makes it {percent(verdict.weight, 4)} of the index."
