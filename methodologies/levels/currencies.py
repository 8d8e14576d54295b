"""The currencies in which a market lets an index be calculated."""

from collections.abc import Collection
from datetime import date

from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.levels.fx import LONGEST_CARRY
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import day_numbers, to_date
from methodologies.levels.treatment import Treatment


def in_currencies(definition: Definition, available: Collection[str]) -> Definition:
    """The definition without those of its optional currencies that are not available. The rest become required."""
    if not definition.optional_currencies:
        return definition
    first, *others = definition.currencies
    kept = (name for name in others if name in available or name not in definition.optional_currencies)
    return definition.model_copy(update={"currencies": (first, *kept), "optional_currencies": None})


def with_rates(definition: Definition, market: Market, first: date, last: date) -> list[str]:
    """Its optional currencies that have a rate for every business day of the period, as far as prices go."""
    if not definition.optional_currencies:
        return []
    arrays, treatment = arrays_of(market), Treatment.of(definition)
    days = day_numbers(market.calendar(definition.calendar).between(first, min(last, to_date(arrays.last_priced))))

    def covered(currency: str) -> bool:
        if (fixings := arrays.fixings.get((treatment.fixing(currency), currency))) is None:
            return currency == "USD"
        at = fixings[0].searchsorted(days, side="right") - 1
        return bool(((at >= 0) & (days - fixings[0][at] <= LONGEST_CARRY)).all())

    return list(filter(covered, definition.optional_currencies))
