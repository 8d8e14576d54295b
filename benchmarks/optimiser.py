"""A whole rebalance of 3,000 names under more than 100 limits. Exits 1 if a target is missed.

Run from the project's root: python -m benchmarks.optimiser
"""

import sys
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import timed
from methodologies import Definition, Market, event_on, rebalance, template_definition

NAMES, DAY, START = 3000, date(2025, 6, 20), "2023-01-02"
SECTORS = ("10", "15", "20", "25", "30", "35", "40", "45", "50", "55", "60")
COUNTRIES = (
    "AE AT AU BE BR CA CH CL CN CO CZ DE DK EG ES FI FR GB GR HK HU ID IE IL IN IT JP KR MX MY NL NO NZ PH PL PT SE "
    "SG TH US"
)
MEASURES = ("carbon", "water", "score")
LIMITS = {
    "stock_cap_pct": 4,
    "stock_within_parent_points": 0.5,
    "groups": {"sector": {"within_parent_points": 0.25}, "domicile": {"within_parent_points": 0.1}},
    "averages": {
        "carbon": {"at_most_parent_pct": 50},
        "water": {"at_most_parent_pct": 80},
        "score": {"at_least_parent_pct": 110},
    },
}
CASES: dict[str, tuple[dict[str, Any], float]] = {
    "Least change": ({}, 0.5),
    "Least change, with a cap on turnover": ({"turnover_cap_pct": 18}, 0.5),
    "Tracking error": ({"objective": "tracking_error"}, 2.0),
    "Tracking error, with a cap on turnover": ({"objective": "tracking_error", "turnover_cap_pct": 18}, 2.0),
}


def generate() -> dict[str, pd.DataFrame]:
    """Returns follow the market, the sector and the country."""
    random, days = np.random.default_rng(16), pd.bdate_range(START, "2025-05-30")
    ids, countries = [f"S{number:04}" for number in range(NAMES)], np.array(COUNTRIES.split())
    sector, country = random.integers(0, len(SECTORS), NAMES), random.integers(0, len(countries), NAMES)
    moves = random.normal(0, 0.015, (len(days), NAMES)) + random.normal(0, 0.01, (len(days), 1))
    moves += random.normal(0, 0.006, (len(days), len(SECTORS)))[:, sector]
    moves += random.normal(0, 0.005, (len(days), len(countries)))[:, country]
    closes = 50 * (1 + moves).cumprod(axis=0)
    names = dict.fromkeys(("security_id", "company_id", "name", "ticker"), ids)
    listing = {"currency": "USD", "listing_country": "US", "exchange": "XNYS", "type": "common"}
    kinds = {"gics": np.array(SECTORS)[sector], "domicile": countries[country]}
    values = {"carbon": random.lognormal(4 + sector / 6, 1), "water": random.lognormal(3, 1, NAMES)}
    values["score"] = random.uniform(0, 100, NAMES)
    shares = random.lognormal(17, 1.3, NAMES).round()
    return {
        "securities": pd.DataFrame({**names, **listing, **kinds}),
        "shares": pd.DataFrame({"date": START, "security_id": ids, "shares": shares, "iwf": 1.0}),
        "memberships": pd.DataFrame({"date": START, "universe": "all", "security_id": ids}),
        "prices": pd.DataFrame({"date": days.repeat(NAMES), "security_id": ids * len(days), "close": closes.ravel()}),
        "company_measures": pd.concat(
            pd.DataFrame({"date": START, "company_id": ids, "name": name, "value": values[name]}) for name in MEASURES
        ),
    }


def definition(terms: dict[str, Any]) -> Definition:
    raw = template_definition("top-by-score", "all").model_dump(mode="json")
    raw["versions"][0]["rules"][2:] = [
        *({"id": name, "kind": "label", "of": name} for name in ("sector", "domicile")),
        *({"id": name, "kind": "company_measure", "name": name} for name in MEASURES),
        {"id": "weights", "kind": "proportional", "by": ["fmc"]},
        {"id": "limits", "kind": "limits", **LIMITS, **terms},
    ]
    return Definition.model_validate(raw)


def main() -> int:
    frames, missed = generate(), False
    market, held = Market.from_frames(frames), frames["shares"].set_index("security_id")["shares"]
    for title, (terms, target) in CASES.items():
        index = definition(terms)
        work = partial(rebalance, index, market, event_on(index, DAY), held.to_frame("index_shares"))
        result = work()
        limits, time = result.steps[-1].verdicts.attrs["limits"], timed(work, runs=5)
        found = f"{sum(row.binds for row in limits)} of {len(limits)} limits bind, {len(result.constituents):,} held"
        print(f"{title:40}{time}, target {target * 1000:.0f} ms; {found}", flush=True)
        missed |= time.elapsed >= target
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
