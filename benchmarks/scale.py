"""The whole catalogue on a large market, in a real instance. Exits 1 if a target is missed."""

import argparse
import os
import sys
import tempfile
import threading
import time
from contextlib import suppress
from datetime import date
from pathlib import Path

import django
import psutil

from benchmarks import large_market
from indexapp.instance.locks import wait_until
from tests.instance.running import RunningInstance, running_instance

# The year before the first rebalance feeds its signals.
FIRST, LAST = date(2015, 6, 30), date(2026, 6, 30)
LARGEST_PROCESS_GB = 4


def watch_memory(instance: RunningInstance, peaks: list[int]) -> None:
    while instance.process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            head = psutil.Process(instance.process.pid)
            peaks.append(max(each.memory_info().rss for each in (head, *head.children(recursive=True))))
        time.sleep(0.25)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=7, help="of the demo's companies; 7 pass 15,000 securities")
    parser.add_argument("--backtests", action=argparse.BooleanOptionalAction, default=True, help="the longest step")
    options = parser.parse_args()
    copies = options.copies
    with tempfile.TemporaryDirectory() as folder:
        home, history, last_day = (Path(folder, name) for name in ("home", "history", "last-day"))
        print("{:,} securities, {:,} prices".format(*large_market.write(history, last_day, copies, FIRST, LAST)))
        os.environ["INDEXDESK_FIRST_BACKTESTS"] = str(options.backtests).lower()
        with running_instance(home, "--data", history, wait=False) as instance:
            peaks: list[int] = []
            threading.Thread(target=watch_memory, args=(instance, peaks), daemon=True).start()
            wait_until(lambda: instance.process.poll() is not None or instance.url in instance.output, 1800)
            instance.wait_until_healthy()
            os.environ |= {"INDEXDESK_HOME": str(home), "DJANGO_SETTINGS_MODULE": "indexapp.settings"}
            django.setup()
            from benchmarks import scale_steps as steps  # Models can be imported only now.

            print(f"Imported in {steps.import_seconds():.0f} s, with {max(peaks) / 1e9:.1f} GB", flush=True)
            met = [steps.backtests()] if options.backtests else []
            met += [steps.rebalances(LAST), steps.close(last_day, LAST), steps.pages(instance.port)]
            met.append(steps.report("The largest process", max(peaks) / 1e9, LARGEST_PROCESS_GB, "GB"))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
