"""The checks of the level itself."""

from datetime import date, datetime

import numpy as np
import pandas as pd

from indexapp.closes.gate.limits import Limits
from indexapp.closes.gate.report import Check, Outcome, Result
from methodologies import Definition, Market
from methodologies.host import counted, number, percent

USUAL_OVER_DAYS, FEWEST_DAYS = 60, 3
# An index that has matched its parent to the last digit would otherwise be held by rounding.
LEAST_USUAL_GAP = 0.0001


def _failed(check: Check, fault: str, level: float, day: date) -> Result:
    return Result(check, Outcome.FAILED, f"{fault}. The level would be {number(level)}.", f"{check}, {day}")


def _limit(percentage: float) -> str:
    return f"the limit is {percentage:g}%"


def level_move(day: date, level: float, currency_moves: dict[str, float], limits: Limits) -> Result:
    """In any of the index's currencies, since a wrong rate shows in only one."""
    own = next(iter(currency_moves))
    for currency, move in currency_moves.items():
        if abs(move) > limits.level_move_pct / 100:
            which, way = "" if currency == own else f" in {currency}", "rises" if move > 0 else "falls"
            fault = f"The level{which} {way} by {percent(abs(move))} in a day; {_limit(limits.level_move_pct)}"
            return _failed(Check.LEVEL, fault, level, day)
    text = f"The level moves by {currency_moves[own]:+z.2%}; {_limit(limits.level_move_pct)}."
    return Result(Check.LEVEL, Outcome.PASSED, text)


def unpriced_weight(day: date, level: float, unpriced: float, limits: Limits, now: datetime) -> Result:
    fault = f"Constituents with {percent(unpriced)} of the weight have no close, though their exchanges were open"
    due = limits.due_until(day)
    if unpriced > limits.unpriced_pct / 100:
        return _failed(Check.UNPRICED, f"{fault}; {_limit(limits.unpriced_pct)}", level, day)
    if unpriced and due and now < due:
        return _failed(Check.UNPRICED, f"{fault}, and prices are due until {due:%Y-%m-%d %H:%M} UTC", level, day)
    if unpriced:
        return Result(Check.UNPRICED, Outcome.LISTED, f"{fault}; {_limit(limits.unpriced_pct)}.")
    return Result(Check.UNPRICED, Outcome.PASSED, "Every constituent whose exchange was open has a close.")


def official_levels(definition: Definition, market: Market) -> "pd.Series[float]":
    """The parent's official price levels in the index's first currency, by date."""

    def read() -> "pd.Series[float]":
        rows = market.table("benchmark_levels", required=False)
        own = (rows["universe"] == definition.parent) & (rows["currency"] == definition.currency)
        return rows[own & (rows["return_type"] == "pr")].set_index("date")["level"]

    return market.prepared(("official price levels", definition.parent, definition.currency), read)


def parent_gap(day: date, level: float, gap: float, earlier_gaps: np.ndarray, limits: Limits) -> Result:
    """The usual gap is the root mean square of the recent ones. A gap is NaN without an official move."""
    recent = earlier_gaps[~np.isnan(earlier_gaps)][-USUAL_OVER_DAYS:]
    if np.isnan(gap):
        text = "The parent has no official price level for this day and the one before."
        return Result(Check.GAP, Outcome.NOT_RUN, text)
    if len(recent) < FEWEST_DAYS:
        text = f"The usual gap needs {FEWEST_DAYS} earlier days with an official move; the index has {len(recent)}."
        return Result(Check.GAP, Outcome.NOT_RUN, text)
    usual = max(float(np.sqrt(np.mean(recent**2))), LEAST_USUAL_GAP)
    said = (
        f"The gap to the parent's official move is {gap * 1e4:+z,.1f} bp, {abs(gap) / usual:,.1f} times the usual "
        f"{usual * 1e4:,.1f} bp over {counted(len(recent), 'day')}; the limit is {limits.gap_times:g} times"
    )
    if abs(gap) > limits.gap_times * usual:
        return _failed(Check.GAP, said, level, day)
    return Result(Check.GAP, Outcome.PASSED, f"{said}.")
