"""A day of 1,500 snapshots of 400 options. Exits 1 if the target is missed.

Run from the project's root: python -m benchmarks.vix
"""

import sys
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from benchmarks.levels import measure
from methodologies import Market, explain_vix, vix_series, volatility_definition

TARGET_SECONDS = 2.0
SNAPSHOTS, STRIKES, VOLATILITY, RATE = 1500, 100, 0.25, 0.1365
EXPIRIES = ("2023-07-12", "2023-08-16")


def generate() -> dict[str, pd.DataFrame]:
    """Black-Scholes chains, with 1% of bids at zero and 1% of quotes crossed."""
    random = np.random.default_rng(7)
    times = pd.date_range("2023-06-22T10:30:00-03:00", periods=SNAPSHOTS, freq="15s")
    levels: list[Any] = [times, EXPIRIES, 70_000 + 1000.0 * np.arange(STRIKES), ("call", "put")]
    quotes = pd.MultiIndex.from_product(levels, names=["time", "expiry", "strike", "type"]).to_frame(index=False)
    spot = (110_000 * np.exp(random.normal(0, 0.0003, SNAPSHOTS).cumsum())).repeat(len(quotes) // SNAPSHOTS)
    settles = pd.to_datetime(quotes["expiry"] + "T17:00:00-03:00")
    years = (settles - quotes["time"]).dt.total_seconds().to_numpy() / (365 * 86_400)
    owed, deviation = quotes["strike"].to_numpy() * np.exp(-RATE * years), VOLATILITY * np.sqrt(years)
    d1, sign = np.log(spot / owed) / deviation + deviation / 2, np.where(quotes["type"] == "call", 1, -1)
    price = sign * (spot * ndtr(sign * d1) - owed * ndtr(sign * (d1 - deviation)))
    luck = random.random(len(quotes))
    bid = np.select([luck < 0.01, luck < 0.02], [0, price * 1.02], price * 0.99)
    rates = pd.DataFrame({"date": "2023-06-22", "expiry": EXPIRIES, "rate_pct": RATE * 100})
    return {"option_quotes": quotes.assign(bid=bid.round(2), ask=(price * 1.01).round(2)), "rates": rates}


def main() -> int:
    definition, frames = volatility_definition("b3-ibovespa-vix"), generate()
    market = Market.from_frames(frames)
    quotes, rates = market.table("option_quotes"), market.table("rates")
    measure("First run, which also loads the calendar", lambda: vix_series(definition, quotes, rates), runs=1)
    series = vix_series(definition, quotes, rates)
    own = series["vix"].where(series["status"] == "calculated")
    snapshots = [rows for _, rows in quotes.groupby("time")]
    alone = [explain_vix(definition, rows, rates, rows["time"].iloc[0]).vix for rows in snapshots]
    if not np.array_equal(own, alone, equal_nan=True):
        print("The day's values differ from those of its snapshots taken one at a time.")
        return 1
    if not abs(own.median() - 100 * VOLATILITY) < 0.1:
        print(f"The median value, {own.median()}, is not the chains' volatility.")
        return 1
    print(f"{len(quotes):,} quotes; {own.count():,} of {len(own):,} snapshots have a value; median {own.median():.3f}")
    elapsed = measure(f"The day (target {TARGET_SECONDS * 1000:.0f} ms)", lambda: vix_series(definition, quotes, rates))
    measure("Validating the day's quotes", lambda: Market.from_frames(frames), runs=3)
    measure("One snapshot", lambda: vix_series(definition, snapshots[0], rates), runs=50)
    measure("One explanation, from the day's quotes", lambda: explain_vix(definition, quotes, rates, series["time"][0]))
    return int(elapsed >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
