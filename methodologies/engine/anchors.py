"""Finding the anchor of a yearly fall that no earlier result has passed on."""

import math
from collections.abc import Callable, Sequence
from datetime import date

from methodologies.engine.result import Result
from methodologies.errors import CalculationError, MethodologyError
from methodologies.phrases import number
from methodologies.rules.base import Rule
from methodologies.rules.weighting.anchors import Anchor, recalled, with_anchor
from methodologies.rules.weighting.limits import Limits
from methodologies.rules.worksheet import Worksheet


def supply_anchors(sheet: Worksheet, rules: Sequence[Rule], result_on: Callable[[date], Result]) -> None:
    """Calculates the anchor's rebalance for a history that starts after it, and puts its average in `previous`."""
    for rule in (each for each in rules if isinstance(each, Limits)):
        for name, limits in rule.averages.items():
            day, title = limits.anchor, sheet.measure_titles[name]
            is_past = day is not None and day < sheet.event.effective_date
            if not day or not is_past or limits.anchor_average is not None or recalled(sheet, name, day):
                continue
            lacking = f"{rule.title}: no earlier result has the index's average {title} on {day}"
            try:
                average = _average(result_on(day), name)
            except MethodologyError as error:
                cure = "Change the anchor, or give that average as anchor_average."
                raise CalculationError(f"{lacking}, and it cannot be calculated. {error} {cure}") from error
            sheet.previous = with_anchor(sheet.previous, sheet, name, day, Anchor(day, average))
            sheet.notify(
                "warning",
                f"{lacking}. That rebalance, calculated again from no holdings, gives {number(round(average, 4))}. "
                "If the index had another average, give it as anchor_average.",
            )


def _average(result: Result, measure: str) -> float:
    weights = result.constituents["weight"]
    values = result.measures.reindex(index=weights.index, columns=[measure])[measure]
    if values.isna().any():
        raise CalculationError(f"The rules of that day do not measure {measure} for every constituent.")
    return math.fsum((weights * values).tolist())
