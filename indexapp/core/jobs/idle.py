"""What a worker does between jobs: give memory back, and get ready for the next one."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from django.db import connections

from indexapp.core.memory import memory_held, release_memory
from indexapp.core.models import Queue

Preparation = Callable[[], Iterator[object]]

PAUSE_SECONDS = 1.0
# Giving memory back takes up to half a second, so it waits for a quiet moment unless the process has grown much.
QUIET_SECONDS, MOST_GROWTH_BYTES = 3, 300_000_000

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
        self._last_worked: float | None = None
        self._held_after_release = memory_held()

    @contextmanager
    def busy(self) -> Iterator[None]:
        self._wanted.set()
        with self._turn:
            self._wanted.clear()
            try:
                yield
            finally:
                self._last_worked = time.monotonic()
                if memory_held() - self._held_after_release > MOST_GROWTH_BYTES:
                    self._release()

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
        with self._turn:
            for queue, prepare in _PREPARATIONS:
                for _ in prepare() if queue in queues and not self._wanted.is_set() else ():
                    self._last_worked = time.monotonic()
                    if self._wanted.is_set():
                        return
            if self._last_worked and time.monotonic() - self._last_worked > QUIET_SECONDS:
                self._release()

    def _release(self) -> None:
        release_memory()
        self._last_worked, self._held_after_release = None, memory_held()
