"""Putting a market in the forms that calculations need, before anyone waits for them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from methodologies.data.in_force import share_counts
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.data.panel import Panel
from methodologies.data.returns import return_matrix
from methodologies.data.schemas import DATASETS
from methodologies.definitions.schema import Definition
from methodologies.errors import MethodologyError
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.treatment import followed_parents

_READ_AS_OF = ("gss", "rbics", "carbon", "designations", "company_measures", "fundamentals", "fx")
_NOT_FOR_EQUITIES = ("prices", "option_quotes", "rates")


def warm_up(market: Market, definitions: Iterable[Definition]) -> Iterator[object]:
    """Yields after each step, so that the caller can stop. Faulty data is left for a calculation to report."""
    with suppress(MethodologyError):
        yield market.prices.latest
        for name in DATASETS:
            if market.has(name) and name not in _NOT_FOR_EQUITIES:
                yield market.table(name)
        yield (arrays := arrays_of(market))
        yield arrays.dividends, arrays.fixings
        day = market.prices.dates[-1].item()
        for name in _READ_AS_OF:
            yield market.as_of(name, day, required=False)
        nobody = Lines(market.described(day), market.price_columns[:0], {})
        yield share_counts(market, nobody.at, day), Panel(market, nobody, day).first_close
        yield return_matrix(market, nobody.index, day, day, total=True), return_matrix(market, nobody.index, day, day)
        yield market.memberships.rows.security, market.memberships.rows["universe"]
        for definition in definitions:
            if all(name in market.universes for name in followed_parents(definition)):
                yield market.calendar(definition.calendar), arrays.lists(followed_parents(definition))
        for exchange in arrays.exchange.names:
            with suppress(MethodologyError):
                yield market.calendar(exchange)
