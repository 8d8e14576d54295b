"""How a rule that changes weights shows the change."""

from typing import Any

import pandas as pd

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import AT_LIMIT
from methodologies.phrases import percent
from methodologies.rules.base import Figure, Rule
from methodologies.rules.worksheet import Worksheet


def weight_figure(label: str) -> Figure:
    return Figure(label, lambda weight: percent(weight, 6))


CHANGE_FIGURES = {"before": weight_figure("Weight before"), "after": weight_figure("Weight after")}


def incoming_weights(rule: Rule, sheet: Worksheet) -> "pd.Series[float]":
    if sheet.weights is None:
        raise CalculationError(f"The rule {rule.id} changes weights, so a rule that sets them must come before it.")
    return sheet.weights


def explain_change(verdict: Any) -> str:
    """For a verdict with `before`, `after` and `bound_by`."""
    before, after = percent(verdict.before, 4), percent(verdict.after, 4)
    unchanged = abs(verdict.after - verdict.before) <= AT_LIMIT
    change = f"stays at {after}" if unchanged else f"goes from {before} to {after}"
    if verdict.bound_by:
        return f"Its weight {change}, bound by the {verdict.bound_by}."
    return f"No limit binds it. Its weight {change}{'' if unchanged else ' because of the limits on others'}."
