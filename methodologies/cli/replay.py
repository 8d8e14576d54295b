"""`replay`."""

import argparse
import sys
from pathlib import Path
from typing import Any

import methodologies
from methodologies.cli.arguments import warn, write
from methodologies.evidence.checking import differences
from methodologies.evidence.pack import Pack

_COLUMNS = ["security_id", "name", "status", "rule", "reason", "weight", "index_shares"]
_DIFFERS = 1


def register(commands: Any) -> None:
    parser = commands.add_parser("replay", help="calculate an evidence pack again, and confirm its hash")
    parser.add_argument("pack", type=Path, metavar="PACK", help="the ZIP file, or the folder it was unpacked into")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    pack = Pack.read(arguments.pack)
    if pack.engine != methodologies.__version__:
        warn(f"Engine {pack.engine} calculated the record; this is {methodologies.__version__}.", "note")
    result = pack.case.calculate(pack.market)
    write(_COLUMNS, result.lines.assign(reason=result.reasons()).reset_index()[_COLUMNS].itertuples(index=False))
    if found := differences(pack.lines, pack.hash, result):
        for sentence in found:
            warn(sentence, "differs")
        sys.exit(_DIFFERS)
    event = result.event
    warn(f"{result.definition.id}, {event.kind.label} of {event.effective_date}: {result.hash}", "confirmed")
