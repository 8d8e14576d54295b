"""Ten years of 500 securities, with dividends and quarterly share changes. Exits 1 if the target is missed.

Run it with ./scripts/bench levels.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.timing import timed
from methodologies import Basket, Event, EventKind, Market, State, calculate_levels, load_definition
from methodologies.schedule.calendars import business_days

TARGET_SECONDS = 0.2
SECURITIES, QUARTER, RUNS = 500, 63, 7


def generate(days: pd.DatetimeIndex, ids: "pd.Index[str]") -> tuple[Market, float]:
    """The market, and the growth of its total return by plain chain-linking."""
    random = np.random.default_rng(3)
    shape = (len(days), len(ids))
    close = 50 * np.exp(random.normal(0, 0.015, shape).cumsum(axis=0))
    quarterly = 1e8 * np.exp(random.normal(0, 0.01, (len(days[::QUARTER]), len(ids))).cumsum(axis=0))
    pays = np.arange(len(days))[:, None] % QUARTER == random.integers(1, QUARTER, len(ids))
    dividends = np.where(pays, close * 0.005, 0)

    def long(values: np.ndarray, dates: pd.DatetimeIndex, name: str) -> pd.DataFrame:
        keys = {"date": dates.repeat(len(ids)), "security_id": np.tile(ids, len(dates))}
        return pd.DataFrame({**keys, name: values.ravel()})

    paid = long(dividends, days, "amount").query("amount > 0").rename(columns={"date": "ex_date"})
    listing = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "45"}
    frames = {
        "securities": pd.DataFrame(dict.fromkeys(("security_id", "company_id", "name", "ticker"), ids) | listing),
        "prices": long(close, days, "close"),
        "shares": long(quarterly, days[::QUARTER], "shares").assign(iwf=1.0),
        "corporate_actions": paid.assign(type="dividend"),
        "memberships": pd.DataFrame({"date": days[0], "universe": "sp500", "security_id": ids}),
        "withholding": pd.DataFrame({"date": days[:1], "country": "US", "rate_pct": 30}),
    }
    held = quarterly.repeat(QUARTER, axis=0)[1 : len(days)]
    growth = ((close + dividends)[1:] * held).sum(axis=1) / (close[:-1] * held).sum(axis=1)
    return Market.from_frames(frames), float(growth.prod())


def measure(label: str, work: Callable[[], object], runs: int = RUNS) -> float:
    """Prints the medians of elapsed and CPU time, and returns the first in seconds."""
    timing = timed(work, runs)
    print(f"{label:<48}{timing}")
    return timing.elapsed


def main() -> int:
    definition = load_definition("sp500-esg")
    first, last = pd.Timestamp("2015-01-02").date(), pd.Timestamp("2024-12-31").date()
    days = pd.DatetimeIndex(business_days(definition.calendar).between(first, last))
    ids = pd.Index([f"S{number:03}" for number in range(SECURITIES)])
    market, growth = generate(days, ids)
    lines = pd.DataFrame({"index_shares": 1e8, "awf": 1.0}, index=ids)
    baskets = [Basket(Event(EventKind.RECONSTITUTION, first, first, first), lines)]

    def run() -> object:
        history = calculate_levels(definition, market, baskets, last)
        return history.levels, history.divisor_log

    measure("First run, which also indexes the market", run, runs=1)
    history = calculate_levels(definition, market, baskets, last)
    if abs(history.levels["tr"].iloc[-1] / definition.base_value / growth - 1) > 1e-11:
        print("The total return differs from the chain-linked one.")
        return 1
    elapsed = measure(f"Ten years with divisor log (target {TARGET_SECONDS * 1000:.0f} ms)", run)
    stored, each_day = history.state(days[-2].date()).to_json(), iter(history.days)
    measure(
        "One day from a stored state",
        lambda: calculate_levels(definition, market, baskets, last, start=State.from_json(stored)),
    )
    measure("One day's holdings", lambda: history.holdings(next(each_day)), runs=200)
    return int(elapsed >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
