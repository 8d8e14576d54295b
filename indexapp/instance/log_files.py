"""Keeps a process's output in files of bounded size."""

import logging
import threading
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import IO

MAX_BYTES = 10_000_000
OLDER_FILES = 4


class LogFile:
    def __init__(self, path: Path, max_bytes: int = MAX_BYTES) -> None:
        self._handler = RotatingFileHandler(path, maxBytes=max_bytes, backupCount=OLDER_FILES, encoding="utf-8")

    def write(self, line: str) -> None:
        self._handler.handle(logging.makeLogRecord({"msg": line}))

    def follow(self, output: IO[bytes] | None) -> threading.Thread:
        """Copy a pipe's lines. The thread ends when the last writer has closed it."""

        def copy() -> None:
            for line in output or ():
                self.write(line.decode(errors="backslashreplace").rstrip("\n"))

        thread = threading.Thread(target=copy, daemon=True)
        thread.start()
        return thread
