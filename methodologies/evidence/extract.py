"""The part of a market that one calculation needs."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

import pandas as pd

from methodologies.data.market import Market
from methodologies.engine.result import Result

# A year's look-back, with room for the close before its first day.
_RECENT = timedelta(days=400)


class WatchedMarket(Market):
    """Another market's rows with none of its remembered answers. `asked` has the datasets that were looked for."""

    def __init__(self, market: Market) -> None:
        loaders = {name: partial(market.table, name) for name in market.datasets if market.has(name)}
        super().__init__(loaders, market.origin, lambda: market.prices, datasets=market.datasets)
        self.asked: set[str] = set()

    def has(self, name: str) -> bool:
        if present := super().has(name):
            self.asked.add(name)
        return present


def extracts(market: WatchedMarket, result: Result) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
    """Ever larger extracts, each with a sentence that says what it holds. Only prices are ever cut."""
    tables = {name: market.table(name)[market.dataset(name).names] for name in sorted(market.asked - {"prices"})}
    securities, last = tables["securities"], result.event.effective_date
    own = securities[securities["company_id"].isin(result.lines["company_id"])]
    ids, first = {*own["security_id"], *own["underlying_id"]}, result.event.reference_date - _RECENT
    whose = "Prices are those of the universe's companies"
    yield f"{whose}, from {first} to {last}.", tables | {"prices": market.prices.between(first, last).rows(ids)}
    yield f"{whose}, up to {last}.", tables | {"prices": market.prices.between(date.min, last).rows(ids)}
    yield "Prices are whole.", tables | {"prices": market.prices.rows()}
