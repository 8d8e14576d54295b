"""Runs a command until standard input closes, then ends it and everything it started.

The supervisor holds the other end of that pipe, so its children stop however it ends, `kill -9` included.
"""

import json
import os
import select
import signal
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from indexapp.instance.log_files import LogFile

GRACE_SECONDS = 1  # Short, because an interrupted job is run again.


def run(log: LogFile, command: list[str]) -> None:
    if os.getpgrp() != os.getpid():
        sys.exit("The wrapper must lead a process group of its own.")
    child = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, close_fds=False
    )
    try:
        copying = log.follow(child.stdout)
        while child.poll() is None and not select.select([sys.stdin], [], [], 0.2)[0]:
            pass
        child.terminate()
        with suppress(subprocess.TimeoutExpired):
            child.wait(GRACE_SECONDS)
        child.kill()
        copying.join(0.2)
        ending = {"time": datetime.now(UTC).isoformat(), "level": "INFO", "logger": "wrapper", "process": child.pid}
        log.write(json.dumps({**ending, "message": f"The process ended with status {child.wait()}."}))
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    run(LogFile(Path(sys.argv[1])), sys.argv[2:])
