"""Whether the daily data that an event reads has arrived as far as its dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import pandas as pd

from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.engine.preparation import rules_of
from methodologies.errors import DataError
from methodologies.quality.needs import needs_of
from methodologies.rules.measures.risk import Beta
from methodologies.schedule.events import Event


@dataclass(frozen=True)
class Awaited:
    """A dataset that ends, at `last`, before the day that is `needed`. `what` is the subject of a sentence."""

    dataset: str
    what: str
    last: date
    needed: date
    needed_as: str

    def __str__(self) -> str:
        return f"{self.what} are in only up to {self.last}, and are needed up to the {self.needed_as}, {self.needed}."


def awaited_data(definition: Definition, market: Market, event: Event) -> list[Awaited]:
    """Prices first. A dataset with no rows at all is not listed: the calculation names that itself."""
    if not (market.has("prices") and len(market.prices.dates)):
        return []
    lines = _parent_lines(definition, market, event)
    found = [*_prices(market, event, lines), *_fx(definition, market, event, lines)]
    return [each for each in (*found, *_benchmarks(definition, market, event)) if each.last < each.needed]


def _parent_lines(definition: Definition, market: Market, event: Event) -> pd.DataFrame | None:
    """None if the lists cannot be read."""
    try:
        lists = [market.members(name, event.effective_date).index for name in needs_of(definition, event).lists]
        return market.securities(event.reference_date).loc[sorted({each for ids in lists for each in ids})]
    except DataError:
        return None


def _prices(market: Market, event: Event, lines: pd.DataFrame | None) -> Iterator[Awaited]:
    what, last = "Prices", market.prices.dates[-1].item()
    # Another market's prices may be in while this parent's are not.
    own = None if lines is None else market.prices.last_rows(lines.index, last)["date"].max()
    if own is not None and pd.notna(own) and own.date() < last:
        what, last = "The parent's prices", own.date()
    yield Awaited("prices", what, last, event.price_date, "price date")


def _fx(definition: Definition, market: Market, event: Event, lines: pd.DataFrame | None) -> Iterator[Awaited]:
    used = {definition.currency, *(() if lines is None else lines["currency"].unique())}
    rows = market.table("fx", required=False)
    dates = rows["date"][rows["currency"].isin(used - {"USD"})]
    if len(used) > 1 and len(dates):
        yield Awaited("fx", "FX rates", dates.max().date(), event.price_date, "price date")


def _benchmarks(definition: Definition, market: Market, event: Event) -> Iterator[Awaited]:
    rows = market.table("benchmark_levels", required=False)
    needed = market.calendar(definition.calendar).on_or_before(event.reference_date)
    for rule in (each for each in rules_of(definition, event) if isinstance(each, Beta)):
        own = (rows["universe"] == rule.benchmark) & (rows["currency"] == (rule.currency or definition.currency))
        if len(dates := rows["date"][own & (rows["return_type"] == "pr")]):
            yield Awaited("benchmark_levels", "The benchmark's levels", dates.max().date(), needed, "reference date")
