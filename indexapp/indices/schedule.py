"""Business days and events with the committee's closures as they stand. With a market at hand, use its own."""

from datetime import date

import methodologies
from indexapp.indices.installation import installation
from methodologies import Definition, Event
from methodologies.host import Calendar


def business_days(name: str) -> Calendar:
    return methodologies.business_days(name, installation().closures)


def events_between(definition: Definition, first: date, last: date) -> list[Event]:
    return methodologies.events_between(definition, first, last, installation().closures)


def event_on(definition: Definition, effective_date: date) -> Event:
    return methodologies.event_on(definition, effective_date, installation().closures)


def special_event(definition: Definition, reference_date: date, effective_date: date) -> Event:
    return methodologies.special_event(definition, reference_date, effective_date, installation().closures)


def removal_event(definition: Definition, effective_date: date, price_date: date) -> Event:
    return methodologies.removal_event(definition, effective_date, price_date, installation().closures)


def msa_bar_ends(definition: Definition, removal_date: date) -> date:
    return methodologies.msa_bar_ends(definition, removal_date, installation().closures)
