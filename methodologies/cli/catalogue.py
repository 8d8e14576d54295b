"""`list` and `schedule`."""

import argparse
from typing import Any

from methodologies.cli.arguments import add_index, write
from methodologies.definitions.loader import catalogue_definition, catalogue_ids, load_definition
from methodologies.definitions.timetable import events_in


def register(commands: Any) -> None:
    commands.add_parser("list", help="the indices in the catalogue").set_defaults(run=_list)
    parser = commands.add_parser("schedule", help="an index's events in one year")
    add_index(parser)
    parser.add_argument("--year", type=int, required=True, metavar="Y")
    parser.set_defaults(run=_schedule)


def _list(arguments: argparse.Namespace) -> None:
    definitions = map(catalogue_definition, catalogue_ids())
    write(["id", "name", "family", "parent"], ((d.id, d.name, d.family, d.parent) for d in definitions))


def _schedule(arguments: argparse.Namespace) -> None:
    events = events_in(load_definition(arguments.index), arguments.year)
    write(
        ["kind", "reference_date", "price_date", "effective_date", "rules"],
        ((e.kind, e.reference_date, e.price_date, e.effective_date, " ".join(e.rules) or "all") for e in events),
    )
