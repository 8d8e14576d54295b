"""Predicted tracking error as the objective of `limits`."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd

from methodologies.data.returns import return_matrix
from methodologies.errors import CalculationError
from methodologies.numerics.constraints import Floats, Positions
from methodologies.numerics.linear import dot, row_totals
from methodologies.numerics.quadratic import Objective
from methodologies.phrases import counted
from methodologies.rules.worksheet import Notice, Worksheet

WEEKS, _FEWEST_WEEKS, _WEEKS_A_YEAR = 104, 12, 52
SHRINKAGE_PCT = 30.0


def weekly_returns(sheet: Worksheet, ids: "pd.Index[str]") -> Floats:
    """Weeks x securities, to the reference date. NaN where a security has no return in a week.

    Markets close at different hours, so daily returns would understate how much they move together.
    """
    day = sheet.event.reference_date
    dates, daily = return_matrix(
        sheet.market, ids, day - timedelta(weeks=WEEKS), day, total=True, currency=sheet.currency
    )
    weeks_back = (np.datetime64(day) - dates.astype("datetime64[D]")).astype(np.int64) // 7
    weeks = (daily[weeks_back == each] for each in np.unique(weeks_back))
    returns = [np.where(np.isnan(days).all(axis=0), np.nan, np.nanprod(1 + days, axis=0) - 1) for days in weeks]
    if len(returns := [each for each in returns if not np.isnan(each).all()]) < _FEWEST_WEEKS:
        raise CalculationError(
            f"Minimising tracking error needs {_FEWEST_WEEKS} weeks of prices, and there are {len(returns)} by {day}."
        )
    return np.array(returns)


class TrackingRisk:
    """The yearly variance of the index's return less the parent's, on a covariance that is shrunk to its diagonal.

    `parent` has the parent's weight in each of the sheet's lines, and `rows` are the lines that can be held.
    """

    def __init__(self, sheet: Worksheet, parent: Floats, rows: Positions, shrinkage_pct: float) -> None:
        lines = np.union1d(np.flatnonzero(parent), rows)
        returns, parent, own = weekly_returns(sheet, sheet.rows.index[lines]), parent[lines], lines.searchsorted(rows)
        blank, shrinkage = np.isnan(returns), shrinkage_pct / 100
        # A week with no return takes the others' mean, so that a new or suspended security is not taken for cash.
        returns = np.where(blank, np.nanmean(returns, axis=1, keepdims=True), returns)
        centred = (returns - returns.mean(axis=0)) * math.sqrt(_WEEKS_A_YEAR / (len(returns) - 1))
        variances = (centred * centred).sum(axis=0)
        if not (moving := variances > 1e-12).any():
            raise CalculationError("No price has moved, so there is no tracking error to minimise.")
        unknown = (blank.mean(axis=0) > 0.5) | ~moving
        specific = shrinkage * np.where(unknown, np.maximum(variances, np.median(variances[moving])), variances)
        common = centred * math.sqrt(1 - shrinkage)
        self.objective = Objective(parent[own], specific[own], common[:, own], row_totals(common, parent))
        self._of_the_excluded = dot(np.delete(specific, own), np.delete(parent * parent, own))
        self.notices: list[Notice] = []
        if unknown.any():
            few = counted(int(unknown.sum()), "security", "securities")
            text = f"The prices of {few} say too little about risk, so each is given at least the median variance."
            self.notices.append(Notice("note", text, tuple(sheet.rows.index[lines[unknown]])))

    def of(self, weights: Floats) -> float:
        """The predicted tracking error, as a fraction."""
        return math.sqrt(self.objective.of(weights) + self._of_the_excluded)
