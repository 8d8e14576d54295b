"""Parent universes, reviewed each quarter by float market value with a buffer for current members."""

from collections import defaultdict

import numpy as np
import pandas as pd

from methodologies.demo.actions import History
from methodologies.demo.companies import Roster
from methodologies.demo.streams import Flags, Floats, wander
from methodologies.demo.timeline import REVIEWS, SHORTEST_NOTICE, Days

_BUFFER = 1.3
_RANKED_DAYS_AHEAD = 21
_GLOBAL_1200 = (
    "sp500", "sp-europe-350", "sp-topix-150", "sp-tsx-60", "sp-asx-all-australian-50", "sp-asia-50",
    "sp-latin-america-40",
)  # fmt: skip


def regional_lists(roster: Roster, history: History, sessions: Days) -> dict[str, Floats]:
    """Each universe's factor for the region's lines, reviews x lines; zero is out. A company's lines go together."""
    region = roster.region
    reviews = REVIEWS[: len(history.iwf)]
    ranked_on = np.searchsorted(sessions, reviews - _RANKED_DAYS_AHEAD, side="right") - 1
    trading = (roster.listed <= sessions[ranked_on, None]) & (reviews[:, None] < roster.delisted)
    line_size = history.closes[ranked_on] * history.review_shares * history.iwf * trading
    size = line_size[:, : roster.companies].copy()
    size[:, roster.company[roster.companies :]] += line_size[:, roster.companies :]

    everyone = size > 0
    large_mid = _largest(size, region.large_mid)
    lists: dict[str, Floats | Flags] = {name: _largest(size, count) for name, count in region.quotas.items()}
    lists |= {f"sp-{bloc}-largemidcap": large_mid for bloc in (*region.blocs, "global")}
    lists |= {"sp-global-bmi": everyone, "sp-developed-bmi" if region.developed else "sp-emerging-bmi": everyone}
    if region.name == "united-states":
        large = _largest(size, 500)
        mid = _largest(size * ~large, 70)
        growth = _growth_factor(roster, len(reviews))
        lists |= {"sp500": large, "sp400": mid, "sp600": everyone & ~large & ~mid}
        lists |= {"sp500-growth": large * growth, "sp500-value": large * (1 - growth)}
    if region.name == "brazil":
        lists |= {"sp-brazil-bmi": everyone, "sp-brazil-smallcap": everyone & ~large_mid}
    if region.name == "south-africa":
        held_locally = roster.streams("local register").uniform(0.45, 1, roster.companies).round(2)
        held_locally[0] = 1
        lists["sp-south-africa-dsw-capped"] = _largest(size, 36) * held_locally
    if in_global_1200 := [lists[name] for name in _GLOBAL_1200 if name in lists]:
        lists["sp-global-1200"] = np.any(in_global_1200, axis=0)
    return {name: factor[:, roster.company].astype(np.float64) for name, factor in lists.items()}


def memberships(regions: list[tuple[Roster, dict[str, Floats]]]) -> pd.DataFrame:
    """Join the regions' parts of each universe, and give its whole list at each review that changes it."""
    parts = defaultdict(list)
    for roster, lists in regions:
        ids = roster.security_ids
        for universe, factors in lists.items():
            parts[universe].append((ids, factors))
    frames = []
    for universe, members in sorted(parts.items()):
        factors = np.hstack([part for _, part in members])
        changed = np.diff(factors, axis=0, prepend=0).any(axis=1, keepdims=True)
        review, line = np.nonzero(factors * changed)
        columns = {
            "date": REVIEWS[review],
            "universe": universe,
            "security_id": np.concatenate([ids for ids, _ in members])[line],
            "factor": factors[review, line],
            "announced": REVIEWS[review] - SHORTEST_NOTICE,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _largest(size: Floats, count: int) -> Flags:
    chosen = np.zeros(size.shape, dtype=bool)
    for review, sizes in enumerate(size):
        favoured = np.where(chosen[review - 1], sizes * _BUFFER, sizes) if review else sizes
        chosen[review, np.argsort(-favoured, kind="stable")[:count]] = True
    return chosen & (size > 0)


def _growth_factor(roster: Roster, reviews: int) -> Floats:
    """Growth's share of each company, reset each December. The leaders crowd into one style, so its caps bind."""
    lean = wander(roster.streams("style"), ((reviews + 3) // 4, roster.companies), 0.85)
    lean += 0.9 * roster.in_industry("45", "35", "502") - 0.9 * roster.in_industry("10", "40", "55")
    factor = np.clip(((lean - 0.35) * 4).round() / 4, 0, 1)
    leader = roster.leader[: roster.companies]
    factor[:, leader] = ~roster.in_industry("4010")[leader]
    return np.asarray(factor[np.arange(reviews) // 4])
