"""The company measures that the templates of own indices read."""

import numpy as np
import pandas as pd

from methodologies.demo.companies import Roster
from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.research import YEARS, visits
from methodologies.demo.streams import wander

# For each measure: GICS prefixes, and their typical share of revenue in %.
_FOSSIL_REVENUE = {
    "oil_revenue_pct": {"101010": 55, "101020": 60, "10102050": 0, "151010": 4},
    "gas_revenue_pct": {"101010": 20, "101020": 22, "10102050": 0, "551020": 75, "551030": 25},
    "high_carbon_power_revenue_pct": {"551010": 45, "551030": 30, "55105010": 65},
}


def own_measures(roster: Roster) -> pd.DataFrame:
    """A research score and an intensity for about 97% of companies, and fossil revenue for all, when it changes."""
    seen, rng = visits(roster, "own measures"), roster.streams("own measures")
    covered = roster.leader[: roster.companies] | (rng.random((2, roster.companies)) > 0.03)
    score = np.clip(rng.normal(50, 14, roster.companies) + 8 * wander(rng, seen.shape, 0.6), 0, 100)
    direct = np.array([industry.carbon for industry in INDUSTRIES])[roster.industry[: roster.companies]]
    drift = 0.1 * wander(rng, seen.shape, 0.8) - 0.04 * np.arange(YEARS)[:, None]
    intensity = (30 + direct) * rng.lognormal(0, 0.8, roster.companies) * np.exp(drift)
    frames = [
        seen.frame(covered[0], name="research_score", value=score.round(1)),
        seen.frame(covered[1], name="ghg_intensity", value=intensity.round(1)),
    ]
    for name, shares in _FOSSIL_REVENUE.items():
        typical = np.zeros(roster.companies)
        for prefix, pct in shares.items():
            typical[roster.in_industry(prefix)] = pct
        spread = rng.normal(0, 0.2, roster.companies) + 0.1 * wander(rng, seen.shape, 0.8)
        revenue = np.minimum(typical * np.exp(spread), 100).round()
        frames.append(seen.frame(seen.changes(revenue), name=name, value=revenue))
    return pd.concat(frames)
