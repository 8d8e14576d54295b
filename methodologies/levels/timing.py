"""The closes after which baskets act, where those differ from their effective dates."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from methodologies.data.listing_changes import listing_changes, with_new_listings
from methodologies.data.market import Market
from methodologies.definitions.dependencies import components_of, rested_on
from methodologies.definitions.schema import Definition
from methodologies.levels.basket import Basket
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import day_number
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.events import Event, EventKind


def on_business_days(baskets: Iterable[Basket], calendar: Calendar) -> list[Basket]:
    """A basket can be published for a day that is shut later.

    It then acts after the close before, so that the next open is as clients were told. A removal waits for the next
    close, at which it can be sold.
    """

    def moved(basket: Basket) -> Basket:
        event, day = basket.event, basket.event.effective_date
        if calendar.is_open(day):
            return basket
        day = calendar.after(day) if event.kind is EventKind.REMOVAL else calendar.on_or_before(day)
        return replace(basket, event=_effective_on(event, day))

    return list(map(moved, baskets))


def component_calendars(definition: Definition) -> dict[str, str]:
    """By parent list, the calendar of the component that selects from it. Empty unless the index is a composite."""
    found: dict[str, str] = {}
    for component in (rested_on(definition, name) for name in components_of(definition)):
        found = (component_calendars(component) or {component.parent: component.calendar}) | found
    return found


def with_early_leavers(definition: Definition, market: Market, baskets: Iterable[Basket]) -> Iterator[Basket]:
    """A composite's review removes each line when its component does, which that one's holiday can make earlier."""
    calendars = component_calendars(definition)
    for basket in baskets:
        if basket.event.kind is EventKind.REVIEW:
            effective = basket.event.effective_date
            for parent, calendar in calendars.items():
                day = market.calendar(calendar).on_or_before(effective)
                if day < effective and (leavers := _leavers(market, basket, parent, day)):
                    yield Basket(_effective_on(basket.event, day), basket.lines, leavers=leavers, part_of=effective)
        yield basket


def _leavers(market: Market, basket: Basket, parent: str, day: date) -> frozenset[str]:
    arrays, reference = arrays_of(market), day_number(basket.event.reference_date)
    listed = arrays.lists((parent,)).on(day_number(day)).columns
    # The review could not judge a company that was spun off since, and a removal with a price has its own day.
    unjudged = [action.child for action in arrays.actions if action.kind == "spin_off" and action.day > reference]
    names = frozenset(arrays.ids[listed[~np.isin(listed, unjudged)]].tolist()).difference(basket.removal_prices)
    changes = listing_changes(market, (parent,), basket.event.reference_date, day)
    staying = arrays.ids[with_new_listings(arrays.columns(basket.ids, basket.title).tolist(), changes)]
    return names.difference(staying) if basket.leavers is None else names & basket.leavers


def _effective_on(event: Event, day: date) -> Event:
    earlier = {"reference_date": min(event.reference_date, day), "price_date": min(event.price_date, day)}
    return Event(event.kind, effective_date=day, rules=event.rules, **earlier)
