"""`indexdesk serve`: one process of an instance whose database and broker run elsewhere, as in a container."""

import argparse
import os
import sys
from pathlib import Path

import django

from indexapp.instance import processes
from indexapp.instance.assets import collect_assets
from indexapp.instance.errors import InstanceError
from indexapp.instance.home import SOURCE_ROOT, Home

# Without these, each process would make up a database or a key of its own.
REQUIRED = ("DATABASE_URL", "INDEXDESK_SECRET_KEY")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="indexdesk serve", description="Run one process. `setup` comes first.")
    kinds = parser.add_subparsers(dest="kind", required=True)
    web = kinds.add_parser("web", help="the web server")
    web.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT", help="default: 127.0.0.1:8000")
    web.add_argument("--processes", type=int, default=2, metavar="N", help="of four threads each; default: 2")
    kinds.add_parser("worker", help="a worker of one queue").add_argument("queue", choices=processes.QUEUES)
    kinds.add_parser("beat", help="the scheduler; run exactly one")
    options = parser.parse_args(argv)
    if missing := [name for name in REQUIRED if not os.environ.get(name)]:
        raise InstanceError(f"`serve` needs {' and '.join(missing)}. For one machine, `up` needs no settings.")

    home = Home.from_environment()
    if options.kind == "worker":
        command = processes.worker(options.queue)
    elif options.kind == "beat":
        home.create()
        command = processes.beat(home.path)
    else:
        if options.processes < 1:
            parser.error("--processes must be 1 or more")
        _prepare_assets(home)
        command = processes.web(options.bind, options.processes)
    # A checkout is not installed, so `python -m` finds it only from there.
    os.chdir(SOURCE_ROOT)
    # Take this process's place, so that signals reach the server itself.
    os.execve(sys.executable, [sys.executable, "-u", "-m", *command], processes.environment())


def _prepare_assets(home: Home) -> None:
    if not os.environ.get("INDEXDESK_STATIC_ROOT"):
        home.create()
        os.environ["INDEXDESK_STATIC_ROOT"] = str(home.path / "static")
        django.setup()
        collect_assets(Path(os.environ["INDEXDESK_STATIC_ROOT"]))
