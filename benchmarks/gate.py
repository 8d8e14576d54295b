"""How many days the gate holds on a market, and why. Exits 1 if it holds more than 2% of any index's days.

Run it with ./scripts/bench gate FOLDER. Every catalogue index that the folder's data can back-test is tried. Each day
is checked on the prices up to that day, as it would be live, with the default limits and no finding marked as checked.
"""

import argparse
import os
import sys
from collections import Counter
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

import django
import pandas as pd
from django.utils import timezone

from methodologies import Market, MethodologyError, backtest, catalogue_definition, catalogue_ids, quality
from methodologies.data import DATASETS

TARGET = 0.02
_DAILY = ("prices", "fx", "second_prices")


def known_on(market: Market, day: date) -> Market:
    """Corporate actions and share counts are known ahead, so only the daily datasets are cut."""

    def rows(name: str) -> pd.DataFrame:
        table = market.table(name)
        return table[table["date"] <= pd.Timestamp(day)] if name in _DAILY else table

    return Market({name: partial(rows, name) for name in DATASETS if market.has(name)}, market.origin)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    market = Market.from_folder(parser.parse_args().folder)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
    django.setup()
    from indexapp.closes.calculation import Live
    from indexapp.closes.gate import Gate, Limits, Noted, Outcome
    from indexapp.closes.gate.findings import KINDS

    first, last = (market.prices.dates[end].item() for end in (0, -1))
    lives = []
    for definition in map(catalogue_definition, catalogue_ids()):
        for year in range(first.year, last.year + 1):
            with suppress(MethodologyError):
                tested = backtest(definition, market, date(year, 1, 1), last, keep_verdicts=False)
                lives.append(Live(definition, [], [], market, list(tested.baskets), tested.history, None))
                break
    days = {live.definition.id: set(live.history.days) for live in lives if live.history}
    held: Counter[str] = Counter()
    listed: Counter[str] = Counter()
    for day in sorted(set().union(*days.values())):
        found = quality.check_market(known_on(market, day))
        findings = [Noted.of(each) for each in found if each.kind in KINDS and each.date]
        for live in (live for live in lives if day in days[live.definition.id]):
            report = Gate(live, Limits(), findings, timezone.now()).assess(day)
            listed[live.definition.id] += any(result.outcome is Outcome.LISTED for result in report.results)
            if report.failures:
                held[live.definition.id] += 1
                print(f"{day} {live.definition.id}: {report.reason}", flush=True)
    print(f"\n{'Index':32} {'Days':>6} {'Held':>6} {'Share':>7} {'With something listed':>22}")
    for name, own in days.items():
        print(f"{name:32} {len(own):6} {held[name]:6} {held[name] / len(own):7.2%} {listed[name]:22}")
    print(f"Target: at most {TARGET:.0%} of each index's days.")
    return int(not days or any(held[name] / len(own) > TARGET for name, own in days.items()))


if __name__ == "__main__":
    sys.exit(main())
