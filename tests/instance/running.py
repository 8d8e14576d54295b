"""Starts the real `indexdesk up`, for tests that need a whole instance."""

import os
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from indexapp.instance.home import SOURCE_ROOT, Home
from indexapp.instance.locks import wait_until

MANAGE = [sys.executable, str(SOURCE_ROOT / "manage.py")]
START_SECONDS = 180

open_url = build_opener(ProxyHandler({})).open


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(home):
    # The first back-tests would keep a core busy throughout.
    return {"INDEXDESK_FIRST_BACKTESTS": "false", **os.environ, "INDEXDESK_HOME": str(home)}


def manage(home, *args, program=MANAGE):
    """Run a management command to its end, whatever its exit status."""
    command = [*program, *map(str, args)]
    return subprocess.run(command, env=environment(home), capture_output=True, text=True, timeout=START_SECONDS)


class RunningInstance:
    def __init__(self, home, args, output_file, program):
        self._program = program
        self.home = Home(Path(home).resolve())
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._output_file = output_file
        command = [*program, "up", "--port", str(self.port), *map(str, args)]
        self.process = subprocess.Popen(command, env=environment(home), stdout=output_file, stderr=output_file)

    @property
    def output(self):
        """All that `up` has printed so far."""
        return Path(self._output_file.name).read_text()

    @property
    def passwords(self):
        return dict(line.split() for line in self.home.logins.read_text().splitlines())

    def manage(self, *args):
        """Run a management command that must succeed, and return what it printed."""
        result = manage(self.home.path, *args, program=self._program)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def is_healthy(self):
        try:
            with open_url(f"{self.url}/healthz", timeout=5):
                return True
        except OSError:
            return False

    def wait_until_healthy(self):
        wait_until(
            lambda: self.process.poll() is not None or (self.url in self.output and self.is_healthy()), START_SECONDS
        )
        assert self.is_healthy(), self.output + "".join(log.read_text() for log in self.home.path.glob("logs/*"))

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.process.kill()


@contextmanager
def running_instance(home, *args, wait=True, program=MANAGE):
    """`indexdesk up ARGS` on a free loopback port, healthy unless `wait` is false. Its `url` has no final slash."""
    with tempfile.NamedTemporaryFile("a") as output_file:
        instance = RunningInstance(home, args, output_file, program)
        try:
            if wait:
                instance.wait_until_healthy()
            yield instance
        finally:
            instance.stop()
