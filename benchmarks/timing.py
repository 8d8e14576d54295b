"""Timing that needs nothing installed, so that the peers' environment can use it too."""

import statistics
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Timing(NamedTuple):
    """Medians, in seconds."""

    elapsed: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.elapsed * 1000:8.1f} ms  (CPU {self.cpu * 1000:.1f} ms)"


def quickest(timings: Iterable[Timing]) -> Timing:
    """Whatever else the machine does can only add time."""
    return min(timings)


def timed(work: Callable[[], object], runs: int) -> Timing:
    times = []
    for _ in range(runs):
        elapsed, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - elapsed, time.process_time() - cpu))
    return Timing(*map(statistics.median, zip(*times, strict=True)))
