"""`python -m methodologies`: results as CSV on standard output, remarks on standard error."""

import argparse
import os
import sys
from collections.abc import Sequence

from methodologies.cli import catalogue, check, levels, rebalance, replay, vix
from methodologies.cli.arguments import warn
from methodologies.definitions.catalogue import installed_catalogue
from methodologies.errors import MethodologyError

_USER_MISTAKE = 2


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m methodologies", description="Run index methodologies on files.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (catalogue, rebalance, replay, levels, vix, check):
        module.register(commands)
    arguments = parser.parse_args(argv)
    try:
        if "index" in arguments:
            installed_catalogue().refuse_series(arguments.index)
        arguments.run(arguments)
    except MethodologyError as error:
        warn(str(error), "error")
        return _USER_MISTAKE
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; without this Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
