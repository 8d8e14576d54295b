"""The part of a market that one calculation needs."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

import pandas as pd

from methodologies.data.market import Market
from methodologies.data.schemas import DATASETS
from methodologies.engine.result import Result

# A year's look-back, with room for the close before its first day.
_RECENT = timedelta(days=400)


class WatchedMarket(Market):
    """Another market's rows with none of its remembered answers. `asked` has the datasets that were looked for."""

    def __init__(self, market: Market) -> None:
        super().__init__({name: partial(market.table, name) for name in DATASETS if market.has(name)}, market.origin)
        self.asked: set[str] = set()

    def has(self, name: str) -> bool:
        if present := super().has(name):
            self.asked.add(name)
        return present


def extracts(market: WatchedMarket, result: Result) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
    """Ever larger extracts, each with a sentence that says what it holds. Only prices are ever cut."""
    tables = {name: market.table(name)[DATASETS[name].names] for name in sorted(market.asked)}
    prices, securities, event = tables["prices"], tables["securities"], result.event
    own = securities[securities["company_id"].isin(result.lines["company_id"])]
    prices = prices[prices["security_id"].isin({*own["security_id"], *own["underlying_id"]})]
    prices = prices[prices["date"] <= pd.Timestamp(event.effective_date)]
    first = event.reference_date - _RECENT
    whose = "Prices are those of the universe's companies"
    recent = prices[prices["date"] >= pd.Timestamp(first)]
    yield f"{whose}, from {first} to {event.effective_date}.", tables | {"prices": recent}
    yield f"{whose}, up to {event.effective_date}.", tables | {"prices": prices}
    yield "Prices are whole.", tables
