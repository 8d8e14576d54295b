"""`indexdesk up`: database, workers, scheduler and web server, from one command."""

import argparse
import errno
import io
import os
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import django

from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home
from indexapp.instance.locks import is_held, locked, try_lock, wait_until
from indexapp.instance.postgres import embedded_database, external_url
from indexapp.instance.supervisor import Supervisor

HOST = "127.0.0.1"
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main(argv: list[str]) -> None:
    options = _parse(argv)
    first_data = ["--data", str(options.data.resolve())] if options.data else ["--empty" if options.empty else "--demo"]
    home = Home.from_environment()
    home.create()
    os.environ["INDEXDESK_HOME"] = str(home.path)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)

    for number in STOP_SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, signal.default_int_handler)
    try:
        _run(home, options.port, first_data)
    except KeyboardInterrupt:
        return


def _run(home: Home, port: int, first_data: list[str]) -> None:
    with ExitStack() as stack:
        children_lock = stack.enter_context(_claim_home(home, port))
        listener = stack.enter_context(_listen(port))
        print(f"Starting Index Desk in {home.path}")
        os.environ["INDEXDESK_STATIC_ROOT"] = str(home.path / "static")
        django.setup()
        from indexapp.instance.serving import serve  # It imports models, which need the set-up above.

        if not external_url():
            stack.enter_context(embedded_database(home))
        supervisor = stack.enter_context(closing(Supervisor(home, children_lock)))
        stack.callback(_ignore_further_signals)
        serve(home, supervisor, listener, first_data)


def _ignore_further_signals() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="indexdesk up", description=f"Run Index Desk on {HOST} until Ctrl-C.")
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
    first_data = parser.add_mutually_exclusive_group()
    first_data.add_argument("--data", type=Path, metavar="DIR", help="load this market folder instead of the demo")
    first_data.add_argument("--empty", action="store_true", help="load nothing instead of the demo")
    options = parser.parse_args(argv)
    if not 1 <= options.port <= 65535:
        parser.error("--port must be from 1 to 65535")
    if options.data and not options.data.is_dir():
        parser.error(f"--data: {options.data.resolve()} is not a folder")
    return options


@contextmanager
def _claim_home(home: Home, port: int) -> Iterator[int]:
    """Be the home's only supervisor. Yields the lock for its children."""
    with home.lock("up").open("a+") as claim:
        # A management command may be testing the lock at this moment.
        if not wait_until(lambda: try_lock(claim), 0.2):
            holder = home.lock("up").read_text()
            raise InstanceError(
                f"Index Desk is already running in {home.path} ({holder}). "
                "Stop it first, or set INDEXDESK_HOME to another folder."
            )
        claim.truncate(0)
        print(f"process {os.getpid()}, http://{HOST}:{port}/", end="", file=claim, flush=True)
        if not wait_until(lambda: not is_held(home.lock("children")), 15):
            raise InstanceError(f"A process of an earlier start still has {home.lock('children')} open. End it first.")
        with locked(home.lock("children")) as children:
            yield children.fileno()


def _listen(port: int) -> socket.socket:
    """Take the port now and hand it to the web server later, so that nothing else can take it in between."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
        raise InstanceError(f"Port {port} {cause}. Choose another with --port.") from error
