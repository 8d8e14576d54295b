"""What a worker does between jobs: give memory back, and get ready for the next one."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from django.db import connections

from indexapp.core.memory import release_memory
from indexapp.core.models import Queue

Preparation = Callable[[], Iterator[object]]

PAUSE_SECONDS = 1.0

logger = logging.getLogger(__name__)
_PREPARATIONS: list[tuple[Queue, Preparation]] = []


def when_idle(queue: Queue) -> Callable[[Preparation], Preparation]:
    """Registers a generator that the queue's idle workers start every second. A job waits only for its next yield.

    It may change nothing but the process's caches, and must end at once when they are up to date.
    """

    def register(prepare: Preparation) -> Preparation:
        _PREPARATIONS.append((queue, prepare))
        return prepare

    return register


class Idler:
    """Jobs and preparations take turns, because the caches that they share have no locks."""

    def __init__(self) -> None:
        self._turn, self._wanted = threading.Lock(), threading.Event()
        self._has_worked = False

    @contextmanager
    def busy(self) -> Iterator[None]:
        self._wanted.set()
        try:
            with self._turn:
                yield
        finally:
            self._has_worked = True
            self._wanted.clear()

    def run(self, queues: Sequence[str]) -> None:
        while True:
            time.sleep(PAUSE_SECONDS)
            try:
                self.use_pause(queues)
            except Exception as error:  # A job that meets the same fault will report it.
                logger.warning("The worker could not get ready for its next job: %s", error)
                connections.close_all()
                time.sleep(30 * PAUSE_SECONDS)

    def use_pause(self, queues: Sequence[str]) -> None:
        if self._wanted.is_set():
            return
        with self._turn:
            for queue, prepare in _PREPARATIONS:
                for _ in prepare() if queue in queues else ():
                    self._has_worked = True
                    if self._wanted.is_set():
                        return
            if self._has_worked and not self._wanted.is_set():
                self._has_worked = False
                release_memory()
