"""The whole catalogue on a small and a large market, each in a real instance. Exits 1 if a target is missed."""

import argparse
import multiprocessing
import os
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from datetime import date
from pathlib import Path

import django
import psutil

from benchmarks import large_market
from indexapp.instance.locks import wait_until
from tests.instance.running import RunningInstance, running_instance

# The year before the first rebalance feeds its signals.
FIRST, LAST, NEXT = date(2015, 5, 8), date(2026, 5, 8), date(2026, 5, 11)
DEMO_SECURITIES = 2_277
# Each figure's title, its unit, and the target that it must stay under.
FIGURES = {
    "import": ("The first import", "s", None),
    "backtests": ("Every index's back-test, stored", "s", 600),
    "rebalance": ("The slowest rebalance", "s", 2),
    "close": ("The close of all indices", "s", 60),
    "page": ("The slowest page, at the 95th percentile", "ms", 300),
    "aged close": ("Live for ten years, the close", "s", 60),
    "aged rebalance": ("Live for ten years, the slowest rebalance", "s", 2),
    "aged page": ("Live for ten years, the slowest page", "ms", 300),
    "memory": ("The largest process", "GB", 4),
}


def watch_memory(instance: RunningInstance, peaks: list[int]) -> None:
    while instance.process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            head = psutil.Process(instance.process.pid)
            peaks.append(max(each.memory_info().rss for each in (head, *head.children(recursive=True))))
        time.sleep(0.2)


def measure(securities: int, backtests: bool, aged: bool) -> tuple[dict[str, float], list[str]]:
    """The figures, and the work that failed. Django is set up for one instance, so each size needs its own process."""
    with tempfile.TemporaryDirectory() as folder:
        home, history, last_day = (Path(folder, name) for name in ("home", "history", "last-day"))
        counts = large_market.write(history, last_day, securities, FIRST, LAST)
        print("{:,} securities, {:,} prices".format(*counts), flush=True)
        os.environ["INDEXDESK_FIRST_BACKTESTS"] = str(backtests).lower()
        with running_instance(home, "--data", history, wait=False) as instance:
            peaks: list[int] = []
            threading.Thread(target=watch_memory, args=(instance, peaks), daemon=True).start()
            wait_until(lambda: instance.process.poll() is not None or instance.url in instance.output, 1800)
            instance.wait_until_healthy()
            os.environ |= {"INDEXDESK_HOME": str(home), "DJANGO_SETTINGS_MODULE": "indexapp.settings"}
            django.setup()
            from benchmarks import scale_steps as steps  # Models can be imported only now.

            failures: list[str] = []
            figures = {"import": steps.first_import()} | ({"backtests": steps.backtests(failures)} if backtests else {})
            figures |= {
                "rebalance": steps.rebalances(LAST, failures),
                "close": steps.close(last_day, LAST, failures),
                "page": steps.pages(instance.port),
            }
            if aged:
                steps.age()
                next_day = large_market.repeat_prices(last_day, Path(folder, "next-day"), NEXT)
                figures |= {
                    "aged close": steps.close(next_day, NEXT, failures),
                    "aged rebalance": steps.special_rebalances(NEXT, failures),
                    "aged page": steps.pages(instance.port),
                }
            return figures | {"memory": max(peaks) / 1e9}, failures


def report(figures: dict[str, float], failures: list[str], smaller: dict[str, float], times_larger: float) -> bool:
    """Whether every target is met. Against a `smaller` market, no figure may grow faster than the market."""
    met = not failures
    for name in figures:
        title, unit, target = FIGURES[name]
        line, within = f"{title}: {figures[name]:,.2f} {unit}", target is None or figures[name] < target
        line += f"; target {target} {unit}" if target else ""
        if smaller:
            growth = figures[name] / smaller[name]
            line += f"; {growth:.1f} times the smaller market's, target {times_larger:.0f}"
            within &= growth <= times_larger
        print(line if within else f"{line}; MISSED", flush=True)
        met &= within
    print("".join(f"FAILED {failure[:300]}\n" for failure in failures), flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--securities", type=int, nargs="+", default=[1_500, 15_000], help="each market's size")
    parser.add_argument("--copies", type=int, help="one market instead, that many times the size of the demo")
    parser.add_argument("--backtests", action=argparse.BooleanOptionalAction, default=True, help="the longest step")
    parser.add_argument("--aged", action="store_true", help="time again, as if the indices had been live for ten years")
    options = parser.parse_args()
    if options.aged and not options.backtests:
        parser.error("--aged takes the earlier years from the back-tests.")
    sizes = [options.copies * DEMO_SECURITIES] if options.copies else sorted(options.securities)
    met, smallest = True, dict[str, float]()
    for size in sizes:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            figures, failures = process.submit(measure, size, options.backtests, options.aged).result()
        met &= report(figures, failures, smallest, size / sizes[0])
        smallest = smallest or figures
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
