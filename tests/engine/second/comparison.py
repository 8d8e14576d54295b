"""Runs the engine on a random market, and finds where it parts from the second calculation."""

import math
from dataclasses import dataclass

import pandas as pd

from methodologies import Market, backtest_many, catalogue_definition, vix_series, volatility_definition
from tests.engine.second.book import levels_in
from tests.engine.second.days import FIRST, LAST

TOLERANCE = 1e-9


@dataclass
class Agreement:
    """`difference` describes the first day that is beyond the tolerance. The gaps are the largest up to there."""

    days: int = 0
    level_gap: float = 0
    weight_gap: float = 0
    difference: str = ""


def market_of(world):
    frames = {name: pd.DataFrame(rows) for name, rows in world.rows.items()}
    frames["prices"].columns = ["date", "security_id", "close", "volume"]
    for frame in frames.values():
        column = "date" if "date" in frame else "ex_date"
        frame[column] = pd.to_datetime(frame[column])
    return Market.from_frames(frames)


def engine_runs(market, ids):
    return backtest_many(map(catalogue_definition, ids), market, FIRST, LAST, keep_verdicts=False)


def compare(index, run, history):
    found = Agreement()
    found.difference = compare_holdings(run, history, found) or compare_levels(index, run, history, found)
    found.difference = found.difference and f"{index.id} on {found.difference}"
    return found


def compare_holdings(run, history, found):
    if odd := set(pd.to_datetime(history.levels["date"]).dt.date) ^ run.levels.keys():
        return f"{min(odd)}: only one side has a level"
    for day, expected in run.weights.items():
        weights = history.weights(day).to_dict()
        if weights.keys() != expected.keys():
            extra, missing = sorted(weights.keys() - expected.keys()), sorted(expected.keys() - weights.keys())
            return f"{day}: the engine also holds {extra}, and lacks {missing}"
        for line, weight in expected.items():
            if not (gap := abs(weights[line] - weight)) <= TOLERANCE:
                return f"{day}: {line} weighs {weights[line]}, not {weight}"
            found.weight_gap = max(found.weight_gap, gap)
    return ""


def compare_levels(index, run, history, found):
    """In each currency that the engine gives."""
    for currency, table in history.levels.groupby("currency"):
        rows = table[["pr", "tr", "ntr"]].to_numpy().tolist()
        for levels, (day, expected) in zip(rows, levels_in(index, run, currency).items(), strict=True):
            gaps = [abs(theirs / ours - 1) for theirs, ours in zip(levels, expected, strict=True)]
            if not all(gap <= TOLERANCE for gap in gaps):
                return f"{day}: the {currency} levels are {levels}, not {expected}"
            found.level_gap, found.days = max(found.level_gap, *gaps), len(rows)
    return ""


def engine_vix(quotes, rates):
    frames = {
        "option_quotes": pd.DataFrame(quotes, columns=["time", "expiry", "strike", "type", "bid", "ask"]),
        "rates": pd.DataFrame([(*key, rate) for key, rate in rates.items()], columns=["date", "expiry", "rate_pct"]),
    }
    market = Market.from_frames(frames)
    return vix_series(volatility_definition("b3-ibovespa-vix"), market.table("option_quotes"), market.table("rates"))


def compare_vix(expected, table):
    found = Agreement()
    for (moment, (status, value)), row in zip(expected.items(), table.itertuples(), strict=True):
        gap = 0 if math.isnan(value) and math.isnan(row.vix) else abs(row.vix / value - 1)
        if (row.time, row.status) != (moment, status) or not gap <= TOLERANCE:
            found.difference = f"The VIX at {moment} is {row.vix} and {row.status}, not {value} and {status}"
            break
        found.days, found.level_gap = found.days + 1, max(found.level_gap, gap)
    return found
