"""A live index calculated from its first published rebalance.

One pass keeps no state to go wrong, and shows at once where corrected data disagrees with what was published.
docs/performance.md has its cost.
"""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import pandas as pd

from indexapp.closes.models import CurrencyChange
from indexapp.indices.published import first_currencies, first_day_in, last_published_day, published_currencies
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.baskets import baskets_of
from methodologies import Basket, Definition, History, LevelError, Market, calculate_levels
from methodologies.host import Calendar, in_currencies, on_business_days, with_rates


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
    rated: list[str] = field(default_factory=list)
    """The index's optional currencies whose rates cover the history, published or not."""
    added_from: dict[str, date] = field(default_factory=dict)
    """For each currency that the committee has added, the first day that is published in it."""

    @property
    def levels(self) -> pd.DataFrame:
        """Those of the history that clients get."""
        assert self.history is not None
        rows = self.history.levels
        for currency, first in self.added_from.items():
            rows = rows[(rows["currency"] != currency) | (rows["date"] >= pd.Timestamp(first))]
        return rows

    @property
    def calendar(self) -> Calendar:
        return self.market.calendar(self.definition.calendar)


def calculate(definition: Definition, import_ids: list[int], run_ids: list[int], until: date) -> Live:
    return replace(calculate_on(market_of(import_ids), definition, run_ids, until), import_ids=import_ids)


def calculate_on(market: Market, definition: Definition, run_ids: list[int], until: date) -> Live:
    """On a market that need not be stored."""
    calendar = market.calendar(definition.calendar)
    baskets, history, error = on_business_days(baskets_of(run_ids), calendar), None, None
    added, rated = added_currencies(definition.id), []
    if definition.optional_currencies:
        first = baskets[0].event.effective_date
        rated = with_rates(definition, market, first, max(first, until))
        # Only the committee adds a currency to a live index, and nothing ends one unannounced.
        kept = [*first_currencies(definition.id), *published_currencies(definition.id)]
        definition = in_currencies(definition, {*kept, *set(added).intersection(rated)} if kept else rated)
    while history is None and until >= baskets[0].event.effective_date:
        try:
            history = calculate_levels(definition, market, baskets, until)
        except LevelError as found:
            error, until = found, calendar.before(min(found.day, until))
    starts = {each: first_day_in(definition.id, each) or _next_day(definition.id) for each in added}
    return Live(definition, [], run_ids, market, baskets, history, error, rated, starts)


def added_currencies(index_id: str) -> list[str]:
    adopted = CurrencyChange.objects.filter(index_id=index_id, status=CurrencyChange.Status.ADOPTED)
    return list(adopted.values_list("currency", flat=True))


def _next_day(index_id: str) -> date:
    return (last_published_day(index_id) or date(1900, 1, 1)) + timedelta(1)
