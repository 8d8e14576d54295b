"""A live index calculated from its first published rebalance.

One pass keeps no state to go wrong, and shows at once where corrected data disagrees with what was published.
docs/performance.md has its cost.
"""

from dataclasses import dataclass, replace
from datetime import date

from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.baskets import baskets_of
from methodologies import Basket, Definition, History, LevelError, Market, business_days, calculate_levels


@dataclass(frozen=True)
class Live:
    """`history` ends on the day before `error`, and is None if not even the first day can be calculated."""

    definition: Definition
    import_ids: list[int]
    run_ids: list[int]
    market: Market
    baskets: list[Basket]
    history: History | None
    error: LevelError | None


def calculate(definition: Definition, import_ids: list[int], run_ids: list[int], until: date) -> Live:
    return replace(calculate_on(market_of(import_ids), definition, run_ids, until), import_ids=import_ids)


def calculate_on(market: Market, definition: Definition, run_ids: list[int], until: date) -> Live:
    """On a market that need not be stored."""
    baskets, history, error = baskets_of(run_ids), None, None
    while history is None and until >= baskets[0].event.effective_date:
        try:
            history = calculate_levels(definition, market, baskets, until)
        except LevelError as found:
            error, until = found, business_days(definition.calendar).before(min(found.day, until))
    return Live(definition, [], run_ids, market, baskets, history, error)
