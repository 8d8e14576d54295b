"""`levels`."""

import argparse
import re
from pathlib import Path
from typing import Any

import pandas as pd

from methodologies.backtests.running import backtest
from methodologies.cli.arguments import add_data, iso_date, warn, write
from methodologies.cli.findings import print_findings
from methodologies.data.market import Market
from methodologies.definitions.loader import catalogue_ids, load_definition
from methodologies.errors import DataError, DefinitionError
from methodologies.levels.calculate import universe_levels
from methodologies.levels.divisor_log import describe_change
from methodologies.levels.history import History
from methodologies.phrases import counted, did_you_mean, listing, percent
from methodologies.quality.relevance import Use, uses_by_backtest, uses_by_universe
from methodologies.schedule.events import EventKind

_LARGE_UNPRICED_WEIGHT = 0.05


def register(commands: Any) -> None:
    parser = commands.add_parser("levels", help="daily levels of a back-tested index, or of a universe")
    parser.add_argument("index", metavar="INDEX", help="a catalogue id, the path of a definition, or a universe")
    add_data(parser)
    parser.add_argument("--from", dest="first", type=iso_date, required=True, metavar="DATE")
    parser.add_argument("--to", dest="last", type=iso_date, required=True, metavar="DATE")
    parser.add_argument("--currency", type=_currency, metavar="CCY", help="by default, the index's first currency")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--divisor-log", action="store_true", help="print the divisor log instead")
    instead.add_argument("--holdings", type=iso_date, metavar="DATE", help="print that day's holdings instead")
    parser.add_argument("--at", choices=("close", "open"), default="close", help="holdings at the close or next open")
    parser.add_argument(
        "--no-backward-assumption", dest="assume", action="store_false", help="use only the data known at each date"
    )
    parser.set_defaults(run=_run)


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a three-letter currency code")
    return text.upper()


def _run(arguments: argparse.Namespace) -> None:
    market = Market.from_folder(arguments.data)
    name = arguments.index
    is_index = name in catalogue_ids() or Path(name).is_file() or name.endswith((".yaml", ".yml"))
    try:
        history, uses = _index(arguments, market) if is_index else _universe(arguments, market)
        print_findings(market, uses)
    finally:
        for warning in market.warnings:
            warn(warning)
    for warning in [*history.warnings, *_unpriced(history.levels)]:
        warn(warning)
    table = _table(arguments, history).assign(basis="back-tested" if is_index else "calculated")
    write(list(table.columns), table.itertuples(index=False))


def _index(arguments: argparse.Namespace, market: Market) -> tuple[History, list[Use]]:
    definition = load_definition(arguments.index)
    currency = arguments.currency or definition.currency
    run = backtest(
        definition, market, arguments.first, arguments.last, currencies=[currency], backward_assumption=arguments.assume
    )
    if run.assumed_data:
        warn(f"The back-test uses the backward data assumption for {listing(run.assumed_data)}.", "note")
    if (start := run.history.days[0]) != arguments.first:
        scheduled = run.results[0].event.kind is EventKind.RECONSTITUTION and start > arguments.first
        why = f"the first reconstitution on or after {arguments.first}" if scheduled else "the index's first day"
        warn(f"The levels start on {start}, {why}.")
    if run.base_note:
        warn(run.base_note, "note")
    for result in run.results:
        for notice in result.notices:
            if notice.level == "warning":
                ids = f" ({listing(notice.security_ids, most=5)})" if notice.security_ids else ""
                warn(f"{result.event.effective_date}: {notice.text}{ids}")
    return run.history, uses_by_backtest(run)


def _universe(arguments: argparse.Namespace, market: Market) -> tuple[History, list[Use]]:
    name, universes = arguments.index, list(market.universes) if market.has("memberships") else []
    if name not in universes:
        hint = did_you_mean(name, [*catalogue_ids(), *universes])
        raise DefinitionError(f"{name!r} is not in the catalogue, a file, or a universe in {market.origin}.{hint}")
    currency = arguments.currency
    if currency is None:
        members = market.members(name, arguments.first).index
        currency, *others = sorted(market.securities(arguments.first)["currency"][members].unique())
        if others:
            raise DataError(f"The members of {name} trade in {listing([currency, *others])}; give --currency.")
    history = universe_levels(name, market, arguments.first, arguments.last, currency)
    return history, uses_by_universe(name, market, history)


def _unpriced(levels: pd.DataFrame) -> list[str]:
    large = levels[levels["unpriced_weight"] > _LARGE_UNPRICED_WEIGHT]
    if large.empty:
        return []
    worst = large.sort_values("unpriced_weight", ascending=False, kind="stable").iloc[0]
    return [
        f"On {counted(len(large), 'day')} more than {percent(_LARGE_UNPRICED_WEIGHT, 0)} of the weight had no close; "
        f"the most was {percent(worst['unpriced_weight'])}, on {worst['date'].date()}."
    ]


def _table(arguments: argparse.Namespace, history: History) -> pd.DataFrame:
    if arguments.holdings:
        return history.holdings(arguments.holdings, arguments.at).reset_index()
    if arguments.divisor_log:
        log = history.divisor_log
        table = log.drop(columns=["old", "new"]).assign(description=[describe_change(row) for row in log.itertuples()])
    else:
        table = history.levels[["date", "pr", "tr", "ntr", "divisor", "currency", "unpriced_weight"]]
    return table.assign(date=table["date"].dt.date)
