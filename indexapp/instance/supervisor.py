"""Starts the instance's processes, restarts one that dies, and stops them all."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field

from indexapp.instance import processes
from indexapp.instance.errors import InstanceError
from indexapp.instance.home import SOURCE_ROOT, Home

MAX_DEATHS_A_MINUTE = 5


@dataclass
class _Child:
    name: str
    arguments: tuple[str, ...]
    handles: tuple[int, ...]
    wrapper: subprocess.Popen[bytes]
    deaths: list[float] = field(default_factory=list)


class Supervisor:
    def __init__(self, home: Home, children_lock: int) -> None:
        """Every child inherits `children_lock`, so the next start can tell when the last has gone."""
        self._home = home
        self._children_lock = children_lock
        self._children: list[_Child] = []

    def start(self, name: str, *arguments: str, handles: tuple[int, ...] = ()) -> None:
        """Run `python -m ARGUMENTS`, with its output in the log of that name."""
        self._children.append(_Child(name, arguments, handles, self._spawn(name, arguments, handles)))

    def restart_the_dead(self) -> None:
        for child in self._children:
            if child.wrapper.poll() is None:
                continue
            # If only the wrapper was killed, its group is still running.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.wrapper.pid, signal.SIGKILL)
            _let_go(child)
            now, log = time.monotonic(), self._home.log(child.name)
            child.deaths = [*(death for death in child.deaths if now - death < 60), now]
            if len(child.deaths) >= MAX_DEATHS_A_MINUTE:
                raise InstanceError(f"The {child.name} process keeps ending, so Index Desk has stopped. See {log}")
            print(f"The {child.name} process ended and is being restarted. See {log}", file=sys.stderr)
            child.wrapper = self._spawn(child.name, child.arguments, child.handles)

    def close(self) -> None:
        for child in self._children:
            _let_go(child)
        for child in self._children:
            child.wrapper.wait()

    def _spawn(self, name: str, arguments: tuple[str, ...], handles: tuple[int, ...]) -> subprocess.Popen[bytes]:
        wrapper = [sys.executable, "-m", "indexapp.instance.wrapper", str(self._home.log(name))]
        with self._home.log(name).open("a") as log:
            return subprocess.Popen(
                [*wrapper, sys.executable, "-u", "-m", *arguments],
                cwd=SOURCE_ROOT,
                env=processes.environment(),
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=(self._children_lock, *handles),
                start_new_session=True,
            )


def _let_go(child: _Child) -> None:
    if child.wrapper.stdin:
        child.wrapper.stdin.close()
