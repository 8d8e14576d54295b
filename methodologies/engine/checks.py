"""The check that stands between weighting and a result."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError
from methodologies.phrases import listing
from methodologies.rules.base import Rule
from methodologies.rules.worksheet import Worksheet

_TOLERANCE = 1e-10


def checked_weights(sheet: Worksheet, rules: Sequence[Rule]) -> "pd.Series[float]":
    """The final weights, if they are positive, sum to one and keep every rule's limits."""
    weights = sheet.weights
    if weights is None or not weights.index.equals(sheet.remaining_rows.index):
        raise CalculationError("The weights are not for exactly the selected securities.")
    figures = weights.to_numpy(np.float64)
    if (unusable := ~(np.isfinite(figures) & (figures > 0))).any():
        raise CalculationError(
            f"The weight of {listing(weights.index[unusable], most=5)} is missing or not above zero."
        )
    if abs((total := math.fsum(figures.tolist())) - 1) > _TOLERANCE:
        raise CalculationError(f"The weights sum to {total!r}, not 1.")
    if breaches := [f"{rule.title}: {breach}" for rule in rules for breach in rule.breaches(sheet, weights)]:
        raise CalculationError("The weights break a limit. " + " ".join(breaches))
    return weights
