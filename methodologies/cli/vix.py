"""`vix`."""

import argparse
from datetime import datetime
from typing import Any, get_args

import pandas as pd

from methodologies.cli.arguments import add_data, warn, write
from methodologies.data.market import Market
from methodologies.definitions.loader import volatility_definition
from methodologies.errors import DataError
from methodologies.phrases import counted
from methodologies.volatility.definition import Convention
from methodologies.volatility.series import VixStatus, vix_at, vix_series


def register(commands: Any) -> None:
    parser = commands.add_parser("vix", help="the volatility index at each snapshot of option quotes")
    add_data(parser)
    parser.add_argument("--id", default="b3-ibovespa-vix", help="another volatility index, such as an extension's")
    parser.add_argument("--at", type=_time, metavar="TIME", help="only the last snapshot at or before this time")
    parser.add_argument(
        "--convention", choices=get_args(Convention), default="b3", help="cboe reproduces Cboe's published examples"
    )
    parser.set_defaults(run=_run)


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if time is None or time.tzinfo is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time with its offset, such as 2024-06-03T10:30:00-03:00")
    return time


def _run(arguments: argparse.Namespace) -> None:
    definition = volatility_definition(arguments.id)
    market = Market.from_folder(arguments.data)
    try:
        quotes, rates, closures = market.table("option_quotes"), market.table("rates"), market.closures
    finally:
        for warning in market.warnings:
            warn(warning)
    if quotes.empty:
        raise DataError(f"option_quotes in {market.origin} has no rows.")
    if arguments.at is None:
        series = vix_series(definition, quotes, rates, convention=arguments.convention, closures=closures)
    else:
        series = vix_at(definition, quotes, rates, arguments.at, convention=arguments.convention, closures=closures)
    _warn_of_gaps(series)
    if arguments.at is not None and (time := series["time"].iloc[0]) != arguments.at:
        note = f"There is no snapshot at {arguments.at.isoformat()}; this is the last before it, {time.isoformat()}."
        warn(note, "note")
        series["reason"] = f"{note} {series['reason'].iloc[0]}".strip()
    for name in ("time", "calculated_at"):
        series[name] = [each.isoformat() if pd.notna(each) else "" for each in series[name]]
    for name in ("near_expiry", "next_expiry"):
        series[name] = series[name].dt.strftime("%Y-%m-%d")
    write(list(series.columns), series.itertuples(index=False))


def _warn_of_gaps(series: pd.DataFrame) -> None:
    for status, rows in series[series["status"] != VixStatus.CALCULATED].groupby("status"):
        first = rows.iloc[0]
        warn(f"{counted(len(rows), 'snapshot')} {status}, first at {first['time'].isoformat()}. {first['reason']}")
