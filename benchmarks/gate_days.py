"""The steps of the gate's benchmark. Django must be set up before this is imported."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from django.utils import timezone

from indexapp.closes.calculation import Live
from indexapp.closes.gate import Gate, Limits, Noted, Outcome, Report
from indexapp.closes.gate.findings import KINDS
from methodologies import (
    Market,
    MethodologyError,
    backtest,
    calculate_levels,
    catalogue_definition,
    catalogue_ids,
    load_definition,
    quality,
)
from methodologies.data import DATASETS

FAULTS, TRIALS = (10, 0.1, 0.5, 1.2), 25
_DAILY = ("prices", "fx", "second_prices")


def known_on(market: Market, day: date) -> Market:
    """Corporate actions and share counts are known ahead, so only the daily datasets are cut."""

    def rows(name: str) -> pd.DataFrame:
        table = market.table(name)
        return table[table["date"] <= pd.Timestamp(day)] if name in _DAILY else table

    return Market({name: partial(rows, name) for name in DATASETS if market.has(name)}, market.origin)


def with_wrong_close(market: Market, day: date, security: str, factor: float) -> Market:
    known = known_on(market, day)
    prices = known.table("prices")
    wrong = (prices["date"] == pd.Timestamp(day)) & (prices["security_id"] == security)
    loaders = {name: partial(known.table, name) for name in DATASETS if market.has(name)}
    return Market(
        loaders | {"prices": lambda: prices.assign(close=prices["close"].mask(wrong, prices["close"] * factor))},
        market.origin,
    )


def findings_of(market: Market) -> list[Noted]:
    return [Noted.of(each) for each in quality.check_market(market) if each.kind in KINDS and each.date]


def assessed(live: Live, findings: list[Noted], day: date) -> Report:
    return Gate(live, Limits(), findings, timezone.now()).assess(day)


def backtested(market: Market) -> Iterator[Live]:
    """Each from the first quarter that the data allows."""
    first, last = (market.prices.dates[end].item() for end in (0, -1))
    whole = (load_definition(file) for file in sorted(Path(__file__).parent.glob("definitions/whole-*.yaml")))
    for definition in (*map(catalogue_definition, catalogue_ids()), *whole):
        for start in pd.date_range(first, last, freq="QS"):
            with suppress(MethodologyError):
                tested = backtest(definition, market, start.date(), last, keep_verdicts=False)
                yield Live(definition, [], [], market, list(tested.baskets), tested.history, None)
                break


def largest_share_held(market: Market, lives: list[Live]) -> float:
    days = {live.definition.id: set(live.history.days) for live in lives if live.history}
    held: Counter[str] = Counter()
    listed: Counter[str] = Counter()
    for day in sorted(set().union(*days.values())):
        findings = findings_of(known_on(market, day))
        for live in (live for live in lives if day in days[live.definition.id]):
            report = assessed(live, findings, day)
            listed[live.definition.id] += any(result.outcome is Outcome.LISTED for result in report.results)
            if report.failures:
                held[live.definition.id] += 1
                print(f"{day} {live.definition.id}: {report.reason}", flush=True)
    print(f"\n{'Index':32} {'Days':>6} {'Held':>6} {'Share':>7} {'With something listed':>22}")
    for name, own in days.items():
        print(f"{name:32} {len(own):6} {held[name]:6} {held[name] / len(own):7.2%} {listed[name]:22}")
    return max(held[name] / len(own) for name, own in days.items())


def plant_faults(live: Live) -> None:
    """The day and the constituent are drawn evenly, so most are small ones."""
    assert live.history is not None
    random, days = np.random.default_rng(1), live.history.days
    for factor in FAULTS:
        missed = []
        for day in (days[at] for at in random.integers(1, len(days), TRIALS)):
            market = with_wrong_close(live.market, day, random.choice(live.history.weights(day).index), factor)
            baskets = [each for each in live.baskets if each.event.effective_date <= day]
            spoiled = replace(live, market=market, history=calculate_levels(live.definition, market, baskets, day))
            report, right = assessed(spoiled, findings_of(market), day), assessed(live, [], day).level
            assert report.level and right
            missed += [] if report.failures else [abs(report.level / right - 1)]
        worst = f"the worst level let through is {max(missed) * 1e4:.1f} bp out" if missed else "none let through"
        print(f"One close of {live.definition.id} times {factor:g}: {TRIALS - len(missed)} of {TRIALS} held; {worst}.")
