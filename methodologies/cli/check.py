"""`check`."""

import argparse
from typing import Any

from methodologies.cli.arguments import add_data, warn, write
from methodologies.data.market import Market
from methodologies.phrases import counted
from methodologies.quality import Severity, check_market

_HEADER = ("severity", "kind", "dataset", "subject", "date", "until", "finding", "rows")


def register(commands: Any) -> None:
    parser = commands.add_parser("check", help="look for doubtful data in a market folder")
    add_data(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    market = Market.from_folder(arguments.data)
    try:
        found = check_market(market)
    finally:
        for warning in market.warnings:
            warn(warning)
    write(_HEADER, ((f.severity, f.kind, f.dataset, f.subject, f.date, f.until, f.text, f.cited) for f in found))
    warnings = sum(finding.severity is Severity.WARNING for finding in found)
    warn(f"The checks give {counted(warnings, 'warning')} and {counted(len(found) - warnings, 'note')}.", "note")
