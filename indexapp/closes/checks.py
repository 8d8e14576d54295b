"""The checks that a day must pass to be published without a signature."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from indexapp.closes.calculation import Live
from indexapp.closes.models import Release
from indexapp.rebalances.models import Removal, Status
from indexapp.rebalances.services.removals import holding_barred
from methodologies.phrases import number, percent

MOST_UNPRICED = 0.25
LARGEST_MOVE = 0.20


@dataclass(frozen=True)
class Hold:
    day: date
    reason: str


def first_hold(live: Live, after: date | None) -> Hold | None:
    """The first new day that fails a check. A release counts only for the very figures that it was given for."""
    released = set(Release.objects.filter(index_id=live.definition.id).values_list("date", "failed_check"))
    holds = [*_doubtful_levels(live), *_returning_companies(live)]
    new = [hold for hold in holds if (after is None or hold.day > after) and (hold.day, hold.reason) not in released]
    return min(new, key=lambda hold: hold.day, default=None)


def _doubtful_levels(live: Live) -> Iterator[Hold]:
    assert live.history is not None
    levels = live.history.levels
    levels = levels[levels["currency"] == live.definition.currency]
    for moment, unpriced, move, level in zip(
        levels["date"], levels["unpriced_weight"], levels["pr"].pct_change(), levels["pr"], strict=True
    ):
        if unpriced > MOST_UNPRICED:
            fault = (
                f"Constituents with {percent(unpriced)} of the weight have no close, though their exchanges were open"
            )
            limit = MOST_UNPRICED
        elif abs(move) > LARGEST_MOVE:
            fault, limit = (
                f"The level {'rises' if move > 0 else 'falls'} by {percent(abs(move))} in a day",
                LARGEST_MOVE,
            )
        else:
            continue
        yield Hold(moment.date(), f"{fault}; the limit is {percent(limit, 0)}. The level would be {number(level)}.")


def _returning_companies(live: Live) -> Iterator[Hold]:
    """A pro-forma that was published before a removal still lists the company, until its replacement is published."""
    assert live.history is not None
    for removal in Removal.objects.filter(index_id=live.definition.id).in_force():
        for rebalance in holding_barred(removal).filter(
            status=Status.PUBLISHED, effective_date__lte=live.history.days[-1]
        ):
            yield Hold(
                rebalance.effective_date,
                f"The published {rebalance.get_kind_display()} of that day still holds {removal.company_id}, which the "
                "committee has removed since. Publish the rebalance that replaces it.",
            )
