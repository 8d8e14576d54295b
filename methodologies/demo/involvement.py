"""Business involvement, concentrated in the industries where it is found, and moving across the limits."""

import numpy as np
import pandas as pd

from methodologies.demo.companies import Roster
from methodologies.demo.research import visits
from methodologies.demo.streams import wander

# For each category: GICS prefixes, the share of those companies involved, and their typical share of revenue in %.
_ACTIVITIES: dict[str, list[tuple[tuple[str, ...], float, float]]] = {
    "controversial_weapons_tailor_made": [(("201010",), 0.25, 4)],
    "controversial_weapons_other": [(("201010", "201030", "201050"), 0.1, 2)],
    "small_arms_civilian": [(("252020",), 0.4, 15)],
    "small_arms_military": [(("201010", "252020"), 0.12, 4)],
    "small_arms_key_components": [(("201060", "15104050", "252020"), 0.1, 2)],
    "small_arms_retail": [(("255030", "255040"), 0.18, 4)],
    "military_weapons": [(("201010",), 0.65, 20), (("201050", "201060"), 0.1, 6)],
    "military_related": [(("201010", "452010", "451020", "202020"), 0.18, 7)],
    "thermal_coal_extraction": [(("10102050",), 1, 65), (("15104020",), 0.35, 5)],
    "thermal_coal_power": [(("551010", "551030"), 0.6, 8)],
    "oil_sands": [(("10102010", "10102020"), 0.25, 6)],
    "shale_energy": [(("10102010", "10102020"), 0.45, 10)],
    "arctic_oil_gas": [(("101010", "10102010", "10102020"), 0.15, 4)],
    "tobacco_production": [(("302030",), 1, 85)],
    "tobacco_related": [(("151050", "15101050", "302020"), 0.12, 5)],
    "tobacco_retail": [(("301010",), 0.7, 6), (("255030", "253010"), 0.1, 3)],
}
# Holding companies own stakes in businesses that they do not run.
_OWNERS = ("201050", "402030")


def involvement(roster: Roster) -> pd.DataFrame:
    """An involved company's whole record is restated each year; a clean one's only when it changes."""
    seen = visits(roster, "involvement")
    follower = ~roster.leader[: roster.companies]
    covered = ~follower | (wander(roster.streams("involvement coverage"), seen.shape, 0.9) > -2.25)
    involved = np.zeros(seen.shape, dtype=bool)
    frames = []
    for category, sources in _ACTIVITIES.items():
        rng = roster.streams(category)
        typical = np.zeros(roster.companies)
        for prefixes, odds, revenue_pct in sources:
            typical[follower & roster.in_industry(*prefixes) & (rng.random(roster.companies) < odds)] = revenue_pct
        owner = follower & roster.in_industry(*_OWNERS) & (typical == 0) & (rng.random(roster.companies) < 0.02)
        if not (typical.any() or owner.any()):
            continue
        core = typical > 50
        swing = wander(rng, seen.shape, 0.75)
        spread = np.where(core, 0.08, 1) * (rng.normal(0, 0.5, roster.companies) + 0.4 * swing)
        # A sideline is given up in some years and taken up again in others.
        active = covered & ((typical > 0) | owner) & (core | (swing > -0.9))
        revenue = np.where(owner, np.nan, np.clip(typical * np.exp(spread), 0.1, 100).round(1))
        stake = np.where(owner, np.clip(24 * np.exp(spread), 5, 100).round(), np.nan)
        frames.append(seen.frame(active, category=category, revenue_pct=revenue, ownership_pct=stake))
        involved |= active
    state = np.select([~covered, involved], ["not_covered", "involved"], "none")
    clean = seen.frame(seen.changes(state) & ~involved, category=state, revenue_pct=np.nan, ownership_pct=np.nan)
    return pd.concat([clean, *frames])
