"""Ten years of two quarterly indices on 500 securities, beside other libraries. Exits 1 if a target is missed.

Run it with ./scripts/bench peers, which installs the peers. docs/performance.md has the method.
"""

import cProfile
import json
import pstats
import subprocess
import sys
import tempfile
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.peer_runs import RUNS
from benchmarks.timing import Timing, quickest, timed
from methodologies import Backtest, Market, backtest, business_days, load_definition

HERE = Path(__file__).parent
PEERS_PYTHON = HERE.parent / ".venv-peers" / "bin" / "python"
SECURITIES, HISTORY_FROM, FIRST, LAST = 500, date(2013, 12, 2), date(2014, 12, 31), date(2024, 12, 31)
# By definition, how many times faster than each peer it must be.
TARGETS = {"low-volatility": {"vectorbt": 3, "bt": 10}, "capped": {"py-beacon-kit": 10}}
TOLERANCE, ROUNDS = 1e-9, 5


def generate(securities: int = SECURITIES) -> dict[str, Any]:
    """Days x securities, with share counts that change every 63 sessions, and sizes that make a 2% cap bind."""
    random, days = np.random.default_rng(9), business_days("XNYS").between(HISTORY_FROM, LAST)
    returns = random.normal(0, 1, (len(days), securities)) * random.uniform(0.008, 0.03, securities)
    issued = random.normal(0, 0.01, (len(days[::63]), securities)).cumsum(axis=0) + random.normal(0, 1.3, securities)
    months = days.astype("datetime64[M]")
    quarter_end = np.append(months[1:] != months[:-1], True) & (months.astype(int) % 3 == 2)
    return {
        "days": days,
        "quarters": days[quarter_end & (days >= np.datetime64(FIRST))],
        "ids": np.array([f"S{number:05}" for number in range(securities)]),
        "close": 50 * np.exp(returns.cumsum(axis=0)),
        "shares": np.round(1e8 * np.exp(issued)).repeat(63, axis=0)[: len(days)],
    }


def market_of(data: dict[str, Any]) -> Market:
    days, ids = pd.DatetimeIndex(data["days"]), pd.Index(data["ids"])

    def long(name: str, step: int) -> pd.DataFrame:
        keys = {"date": days[::step].repeat(len(ids)), "security_id": np.tile(ids, len(days[::step]))}
        return pd.DataFrame({**keys, name: data[name][::step].ravel()})

    listing = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "45"}
    frames = {
        "securities": pd.DataFrame(dict.fromkeys(("security_id", "company_id", "name", "ticker"), ids) | listing),
        "prices": long("close", 1),
        "shares": long("shares", 63).assign(iwf=1.0),
        "memberships": pd.DataFrame({"date": days[0], "universe": "market", "security_id": ids}),
    }
    return Market.from_frames(frames)


def run_peer(name: str, folder: Path) -> tuple[np.ndarray, Timing]:
    subprocess.run([PEERS_PYTHON, "-m", "benchmarks.peer_runs", name, folder], check=True, cwd=HERE.parent)
    answer = json.loads((folder / f"{name}.json").read_text())
    return np.array(answer["levels"]), Timing(*answer["timing"])


def read_everything(test: Backtest) -> list[pd.DataFrame]:
    steps = [step.verdicts for result in test.results for step in result.steps]
    return [*steps, *(result.lines for result in test.results)]


def compare(index: str, data: dict[str, Any], folder: Path) -> bool:
    definition, market = load_definition(HERE / "definitions" / f"{index}.yaml"), market_of(data)
    work = partial(backtest, definition, market, FIRST, LAST)
    first, test = timed(work, 1), work()
    levels = test.history.levels["pr"].to_numpy() / definition.base_value
    kept = sum(len(step.verdicts) for result in test.results for step in result.steps)
    print(f"{definition.name}: {len(test.results)} rebalances, {len(levels):,} levels, {kept:,} verdicts kept")
    print(f"  {'The first run, which indexes the market':<44}{first}")
    print(f"  {'With all verdicts and lines made frames':<44}{timed(lambda: read_everything(work()), RUNS)}")
    missed = False
    for name, target in TARGETS[index].items():
        # By turns, so that both meet the same changes in the machine's speed.
        rounds = [(timed(work, RUNS), *run_peer(name, folder)) for _ in range(ROUNDS)]
        ours, theirs, timing = quickest(each[0] for each in rounds), rounds[0][1], quickest(each[2] for each in rounds)
        apart = np.abs(theirs / levels - 1).max() if theirs.shape == levels.shape else np.inf
        if not apart <= TOLERANCE:
            print(f"  {name} disagrees: its levels differ by up to {apart:.1e}, so no times are compared.")
            return False
        ratio = timing.elapsed / ours.elapsed
        missed |= ratio < target
        print(f"  {'Index Desk':<44}{ours}")
        print(f"  {name:<44}{timing}; levels agree to {apart:.0e}")
        verdict = "MISSED" if ratio < target else "met"
        print(f"    {ratio:.1f} times faster ({timing.cpu / ours.cpu:.1f} by CPU); target {target}: {verdict}")
    if missed:
        with cProfile.Profile() as profile:
            work()
        pstats.Stats(profile).sort_stats("cumulative").print_stats("methodologies", 25)
    return not missed


def main() -> int:
    data = generate()
    with tempfile.TemporaryDirectory() as name:
        np.savez(Path(name) / "market.npz", **data)
        met = [compare(index, data, Path(name)) for index in TARGETS]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
