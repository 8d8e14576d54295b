"""The checks that a day must pass to be published without a signature."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from indexapp.closes.models import Release
from methodologies import Definition
from methodologies.phrases import number, percent

MOST_UNPRICED = 0.25
LARGEST_MOVE = 0.20


@dataclass(frozen=True)
class Hold:
    day: date
    reason: str


def first_hold(definition: Definition, levels: pd.DataFrame, after: date | None) -> Hold | None:
    """The first new day that fails a check. A release counts only for the very figures that it was given for."""
    own = levels[levels["currency"] == levels["currency"].iloc[0]].set_index("date")
    own = own.assign(move=own["pr"].pct_change())
    failing = own[(own["unpriced_weight"] > MOST_UNPRICED) | (own["move"].abs() > LARGEST_MOVE)]
    released = set(Release.objects.filter(index_id=definition.id).values_list("date", "failed_check"))
    for moment, unpriced, move, level in zip(
        failing.index, failing["unpriced_weight"], failing["move"], failing["pr"], strict=True
    ):
        if unpriced > MOST_UNPRICED:
            fault = (
                f"Constituents with {percent(unpriced)} of the weight have no close, though their exchanges were open"
            )
            limit = MOST_UNPRICED
        else:
            fault, limit = (
                f"The level {'rises' if move > 0 else 'falls'} by {percent(abs(move))} in a day",
                LARGEST_MOVE,
            )
        hold = Hold(moment.date(), f"{fault}; the limit is {percent(limit, 0)}. The level would be {number(level)}.")
        if (after is None or hold.day > after) and (hold.day, hold.reason) not in released:
            return hold
    return None
