"""`rebalance`."""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from methodologies.cli.arguments import add_data, add_index, iso_date, warn, write
from methodologies.cli.findings import print_findings
from methodologies.data.files import read_constituents
from methodologies.data.market import Market
from methodologies.data.records import require_known
from methodologies.definitions.dependencies import rested_on, upstream_event
from methodologies.definitions.loader import load_definition, with_overrides
from methodologies.definitions.timetable import event_on, on_calendar, special_event
from methodologies.definitions.yaml_text import parse_yaml
from methodologies.engine.preparation import has_plain_weights
from methodologies.engine.rebalance import rebalance
from methodologies.engine.removals import with_late_statuses
from methodologies.engine.result import Result
from methodologies.phrases import listing
from methodologies.quality.relevance import use_by_rebalance
from methodologies.rules.decisions import NO_DECISIONS
from methodologies.schedule.closures import Closures

_COLUMNS = [
    "security_id",
    "name",
    "status",
    "rule",
    "reason",
    "weight",
    "index_shares",
    "parent_weight",
    "ticker",
    "awf",
]


def register(commands: Any) -> None:
    parser = commands.add_parser("rebalance", help="a verdict and a weight for every security in the universe")
    add_index(parser)
    add_data(parser)
    parser.add_argument("--effective", type=iso_date, required=True, metavar="DATE")
    parser.add_argument("--current", type=Path, metavar="FILE", help="the current constituents, by security_id")
    parser.add_argument(
        "--set", type=_override, action="append", default=[], metavar="RULE.PARAM=VALUE", help="change a parameter"
    )
    parser.add_argument(
        "--reference", type=iso_date, metavar="DATE", help="run a special rebalance with this reference date"
    )
    parser.set_defaults(run=_run)


def _override(text: str) -> tuple[str, str]:
    path, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not RULE.PARAM=VALUE")
    return path.strip(), value.strip()


def _run(arguments: argparse.Namespace) -> None:
    definition = load_definition(arguments.index)
    market = Market.from_folder(arguments.data)
    definition = on_calendar(definition, market.closures)
    if arguments.set:
        values = {
            path: parse_yaml(value, f"--set {path}") if value.startswith(("[", "{")) else value
            for path, value in arguments.set
        }
        definition = with_overrides(definition, values, arguments.effective)
    if arguments.reference:
        event = special_event(definition, arguments.reference, arguments.effective, market.closures)
    else:
        event = event_on(definition, arguments.effective, market.closures)
    try:
        current = _current(arguments.current, market)
        decisions = with_late_statuses(definition, market, event, NO_DECISIONS)
        result = rebalance(definition, market, event, current, decisions=decisions)
        _say_what_is_held(result, current)
        print_findings(market, [use_by_rebalance(result)])
    finally:
        for warning in market.warnings:
            warn(warning)
    _report(result, market.closures)


def _current(path: Path | None, market: Market) -> list[str] | pd.DataFrame:
    if path is None:
        return []
    rows = read_constituents(path)
    require_known(rows, market.security_ids)
    return rows.set_index("security_id")[["index_shares", "awf"]].dropna(axis="columns", how="all")


def _say_what_is_held(result: Result, current: list[str] | pd.DataFrame) -> None:
    definition, event = result.definition, result.event
    by_awf = definition.shares == "float" and "awf" in current
    if event.kind.only_removes and not by_awf and not has_plain_weights(definition, event.effective_date):
        warn(f"The index_shares in --current are taken as those held on {event.price_date}, after any splits.", "note")


def _report(result: Result, closures: Closures) -> None:
    for name, digest in result.rests_on.items():
        day = upstream_event(
            rested_on(result.definition, name), result.event, result.definition, closures
        ).effective_date
        warn(f"Rests on the result of {name} for {day}, calculated here from its part of --current: {digest}.", "note")
    for notice in result.notices:
        ids = f" ({listing(notice.security_ids, most=10)})" if notice.security_ids else ""
        warn(notice.text + ids, notice.level)
    lines = result.lines.assign(reason=result.reasons())
    if not lines["listed"].all():
        warn(f"Deleted because they have left the universe: {listing(lines.index[~lines['listed']])}.", "note")
    write(_COLUMNS, lines[lines["listed"]].reset_index()[_COLUMNS].itertuples(index=False))
