"""`list` and `schedule`."""

import argparse
from typing import Any

from methodologies.cli.arguments import add_index, write
from methodologies.data.market import Market
from methodologies.definitions.loader import (
    catalogue_definition,
    catalogue_ids,
    load_definition,
    volatility_definition,
    volatility_ids,
)
from methodologies.definitions.timetable import events_in
from methodologies.schedule.closures import NO_CLOSURES


def register(commands: Any) -> None:
    commands.add_parser("list", help="the indices in the catalogue").set_defaults(run=_list)
    parser = commands.add_parser("schedule", help="an index's events in one year")
    add_index(parser)
    parser.add_argument("--year", type=int, required=True, metavar="Y")
    parser.add_argument("--data", metavar="DIR", help="a market folder, for its closures")
    parser.set_defaults(run=_schedule)


def _list(arguments: argparse.Namespace) -> None:
    equity = [(d.id, d.name, d.family, d.parent) for d in map(catalogue_definition, catalogue_ids())]
    volatility = [(d.id, d.name, d.family, "") for d in map(volatility_definition, volatility_ids())]
    write(["id", "name", "family", "parent"], equity + volatility)


def _schedule(arguments: argparse.Namespace) -> None:
    closures = Market.from_folder(arguments.data).closures if arguments.data else NO_CLOSURES
    events = events_in(load_definition(arguments.index), arguments.year, closures)
    write(
        ["kind", "reference_date", "price_date", "effective_date", "rules"],
        ((e.kind, e.reference_date, e.price_date, e.effective_date, " ".join(e.rules) or "all") for e in events),
    )
