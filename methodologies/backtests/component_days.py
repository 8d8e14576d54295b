"""The day on which a composite follows a removal between its rebalances."""

from datetime import timedelta

from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import day_number
from methodologies.levels.timing import component_calendars
from methodologies.rules.decisions import Removal


def on_components_day(definition: Definition, market: Market, removal: Removal) -> Removal:
    """One that is dated on a holiday of the company's component waits for that component's next close."""
    day = removal.effective_date
    for parent, name in component_calendars(definition).items():
        close = market.calendar(name).after(day - timedelta(1))
        if close != day:
            listed = arrays_of(market).lists((parent,)).on(day_number(day)).columns
            if removal.company_id in market.described(day).take("company_id", listed).tolist():
                return removal.model_copy(update={"effective_date": close})
    return removal
