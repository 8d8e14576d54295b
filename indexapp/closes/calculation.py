"""A live index calculated from its first published rebalance.

One pass keeps no state to go wrong, and shows at once where corrected data disagrees with what was published.
docs/performance.md has its cost.
"""

from dataclasses import dataclass, replace
from datetime import date

from indexapp.indices.published import published_currencies
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.baskets import baskets_of
from methodologies import Basket, Definition, History, LevelError, Market, calculate_levels
from methodologies.levels.currencies import in_currencies, with_rates
from methodologies.levels.timing import on_business_days
from methodologies.schedule.calendars import Calendar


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

    @property
    def calendar(self) -> Calendar:
        return self.market.calendar(self.definition.calendar)


def calculate(definition: Definition, import_ids: list[int], run_ids: list[int], until: date) -> Live:
    return replace(calculate_on(market_of(import_ids), definition, run_ids, until), import_ids=import_ids)


def calculate_on(market: Market, definition: Definition, run_ids: list[int], until: date) -> Live:
    """On a market that need not be stored."""
    calendar = market.calendar(definition.calendar)
    baskets, history, error = on_business_days(baskets_of(run_ids), calendar), None, None
    if definition.optional_currencies:
        # A live index keeps its currencies, so that neither a release nor an import adds or ends one unannounced.
        first = baskets[0].event.effective_date
        rated = published_currencies(definition.id) or with_rates(definition, market, first, max(first, until))
        definition = in_currencies(definition, rated)
    while history is None and until >= baskets[0].event.effective_date:
        try:
            history = calculate_levels(definition, market, baskets, until)
        except LevelError as found:
            error, until = found, calendar.before(min(found.day, until))
    return Live(definition, [], run_ids, market, baskets, history, error)
