"""Runs a command until standard input closes, then ends it and everything it started.

The supervisor holds the other end of that pipe, so its children stop however it ends, `kill -9` included.
"""

import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

GRACE_SECONDS = 1  # Short, because an interrupted job is run again.


def run(command: list[str]) -> None:
    if os.getpgrp() != os.getpid():
        sys.exit("The tether must lead a process group of its own.")
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    try:
        while child.poll() is None and not select.select([sys.stdin], [], [], 0.2)[0]:
            pass
        child.terminate()
        with suppress(subprocess.TimeoutExpired):
            child.wait(GRACE_SECONDS)
        child.kill()
        print(f"Process {child.pid} ended with status {child.wait()}.", flush=True)
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    run(sys.argv[1:])
