"""The rebalance that deletes a case's company from an index."""

import math

from indexapp.controversies.impact import Impact
from indexapp.controversies.models import Ruling
from indexapp.controversies.obstacles import why_it_would_join
from indexapp.core.errors import InvalidInput
from indexapp.indices.catalogue import definition_of
from indexapp.indices.schedule import business_days, removal_event
from indexapp.marketdata.snapshots import price_span
from indexapp.rebalances.bars import require_not_overtaken
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import preparing
from methodologies import Event


def start_removal(ruling: Ruling, places: list[Impact]) -> Rebalance | None:
    """None where only a pro-forma holds the company, so that there is nothing to delete."""
    case, definition, prices = ruling.case, definition_of(ruling.index_id), price_span()
    held = next((place for place in places if place.pending_on is None), None)
    if held is None:
        if joins := why_it_would_join(ruling, min(place.pending_on for place in places if place.pending_on)):
            raise InvalidInput(joins)
        return None
    require_not_overtaken(definition.id, case.company_id, ruling.date, case.company_name)
    assert prices is not None
    event = removal_event(
        definition, ruling.date, business_days(definition.calendar).on_or_before(min(prices[1], ruling.date))
    )
    return create_rebalance(ruling, event, held.security_ids, notice(ruling))


def create_rebalance(
    ruling: Ruling, event: Event, security_ids: list[str], client_notice: str, corrects: Rebalance | None = None
) -> Rebalance:
    case = ruling.case
    rebalance = preparing.create(
        ruling.proposed_by,
        definition_of(ruling.index_id),
        event,
        f"Case {case.pk}. {ruling.reason}",
        client_notice,
        companies={case.company_id: case.company_name},
        corrects=corrects,
    )
    add_removal(ruling, rebalance, security_ids)
    return rebalance


def add_removal(ruling: Ruling, rebalance: Rebalance, security_ids: list[str]) -> None:
    """What the rebalance's next calculation reads."""
    removal = ruling.removal
    removal.rebalance, removal.prices = rebalance, _prices(ruling, security_ids)
    removal.save()


def require_price(price: float | None) -> None:
    if price is not None and not 0 <= price < math.inf:
        raise InvalidInput("A price is a number, zero or more.")


def _prices(ruling: Ruling, security_ids: list[str]) -> dict[str, float]:
    if ruling.price is None:
        return {}
    if len(security_ids) != 1:
        lines = "several lines" if security_ids else "no line"
        raise InvalidInput(
            f"The {ruling.index_name} holds {lines} of {ruling.case.company_name}, so one price cannot serve."
        )
    return {security_ids[0]: ruling.price}


def notice(ruling: Ruling) -> str:
    """What clients are told."""
    at_price = "" if ruling.price is None else f" at a price of {ruling.price_text}"
    bar = f", and cannot return before the reconstitution of {ruling.bar_ends}" if ruling.bar_ends else ""
    return (
        f"The index committee removes {ruling.case.company_name}{at_price}, following a Media and Stakeholder "
        f"Analysis. It is not replaced{bar}."
    )


def correction_notice(ruling: Ruling, published: Ruling) -> str:
    return (
        f"The index committee corrects the price at which {ruling.case.company_name} is removed, "
        f"from {published.price_text} to {ruling.price_text}."
    )
