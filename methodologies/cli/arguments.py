"""Arguments and output that the commands share."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from methodologies.csv_text import csv_text


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date written as YYYY-MM-DD") from None


def add_index(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("index", metavar="INDEX", help="a catalogue id, or the path of a definition")


def add_data(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", required=True, metavar="DIR", help="a market folder")


def write(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    # Bytes, so that names survive whatever encoding the terminal has.
    sys.stdout.buffer.write(csv_text(header, rows).encode())
    sys.stdout.buffer.flush()


def warn(text: str, label: str = "warning") -> None:
    print(f"{label}: {text}", file=sys.stderr)
