"""`replay`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from methodologies.cli.arguments import warn, write
from methodologies.evidence.pack import Pack
from methodologies.evidence.verifying import Finding
from methodologies.identity import Engine

_COLUMNS = ["security_id", "name", "status", "rule", "reason", "weight", "index_shares"]
_DIFFERS, _EXPLAINED = 1, 3


def register(commands: Any) -> None:
    parser = commands.add_parser("replay", help="calculate an evidence pack again, and confirm its hash")
    parser.add_argument("pack", type=Path, metavar="PACK", help="the ZIP file, or the folder it was unpacked into")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    pack = Pack.read(arguments.pack)
    engine = pack.record.engine
    for sentence in engine.extension_changes():
        warn(sentence, "note")
    if replace(engine, extensions=()) != replace(Engine.installed(), extensions=()):
        warn(f"Engine {engine} calculated the record; this is {Engine.installed()}.", "note")
    found = pack.verify()
    if result := found.result:
        write(_COLUMNS, result.lines.assign(reason=result.reasons()).reset_index()[_COLUMNS].itertuples(index=False))
    for sentence in found.differences:
        warn(sentence, "differs")
    if found.finding is not Finding.CONFIRMED:
        for sentence in (found.account, *map(str, found.corrections)):
            warn(sentence, found.finding)
        sys.exit(_EXPLAINED if found.corrections else _DIFFERS)
    event = pack.case.event
    warn(f"{pack.case.definition.id}, {event.kind.label} of {event.effective_date}: {pack.hash}", "confirmed")
