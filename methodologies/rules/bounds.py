"""Comparing a figure with a limit, and wording it."""

from typing import Any, Literal

import numpy as np

from methodologies.phrases import number

Bound = Literal["at_least", "above", "at_most", "below"]


def keeps(values: Any, bound: Bound, limit: Any) -> Any:
    """False for NaN. A product that misses the limit only in its last digits is at the limit."""
    at = np.abs(values - limit) <= 1e-12 * np.abs(limit)
    beyond = values > limit if bound in ("at_least", "above") else values < limit
    return beyond | at if bound.startswith("at_") else beyond & ~at


def with_unit(value: float, unit: str) -> str:
    return f"{number(value)}%" if unit == "%" else f"{unit} {number(value)}".strip()
