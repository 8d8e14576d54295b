"""The index engine. It needs no database, clock or network. docs/engine.md lists what is public."""

from methodologies.data.market import Market
from methodologies.definitions.loader import catalogue_definition, catalogue_ids, load_definition, with_overrides
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import event_on, events_between, special_event
from methodologies.engine.rebalance import rebalance
from methodologies.engine.result import Result
from methodologies.errors import CalculationError, DataError, DefinitionError, MethodologyError, ScheduleError
from methodologies.schedule.events import Event, EventKind

__version__ = "0.1.0"

__all__ = [
    "CalculationError",
    "DataError",
    "Definition",
    "DefinitionError",
    "Event",
    "EventKind",
    "Market",
    "MethodologyError",
    "Result",
    "ScheduleError",
    "catalogue_definition",
    "catalogue_ids",
    "event_on",
    "events_between",
    "load_definition",
    "rebalance",
    "special_event",
    "with_overrides",
]
