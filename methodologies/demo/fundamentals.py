"""Quarterly fundamentals, drawn as persistent ratios to the price so that valuations stay plausible."""

import numpy as np
import pandas as pd

from methodologies.demo.actions import History
from methodologies.demo.companies import Roster
from methodologies.demo.streams import Floats, wander
from methodologies.demo.timeline import QUARTER_STARTS, Days


def fundamentals(roster: Roster, history: History, sessions: Days) -> pd.DataFrame:
    """Reports come before the quarter's splits, so per-share figures match the shares of their date."""
    quarters, company = len(history.iwf), roster.company
    starts = QUARTER_STARTS[:quarters]

    def noise(concern: str, persistence: float) -> Floats:
        return wander(roster.streams(concern), (quarters, roster.companies), persistence)[:, company]

    price = history.closes[np.searchsorted(sessions, starts)][:, company]
    all_shares = history.opening_shares.copy()
    all_shares[:, company[roster.companies :]] += all_shares[:, roster.companies :]
    market_value = price * all_shares[:, company]

    eps = price * (0.052 + 0.035 * noise("earnings", 0.9))
    book_to_price = 0.5 * np.exp(0.6 * noise("book value", 0.98)) - 0.15
    debt = market_value * 0.3 * np.exp(0.8 * noise("debt", 0.98))
    noa = debt + market_value * book_to_price
    ffo = np.where(roster.in_industry("6010")[company], eps + 0.025 * price, np.nan)
    figures = {
        "eps": eps.round(4),
        "eps_prior": (_year_before(eps * history.splits) / history.splits).round(4),
        "bvps": (price * book_to_price).round(4),
        "sps": (price * 0.6 * np.exp(0.7 * noise("sales", 0.99))).round(4),
        "noa": noa.round(-3),
        "noa_prior": _year_before(noa).round(-3),
        "total_debt": debt.round(-3),
        "ffo": ffo.round(4),
        "ffo_prior": (_year_before(ffo * history.splits) / history.splits).round(4),
        "international_sales_pct": np.clip(35 + 25 * noise("foreign sales", 0.995), 0, 100).round(1),
        "growth_score": noise("growth", 0.92).round(3),
    }
    days = starts[:, None] + roster.streams("reporting days").integers(12, 26, roster.companies)[company]
    days = np.busday_offset(days, 0, roll="backward")
    reported = (roster.listed <= starts[:, None]) & (days < roster.delisted)
    has_prior = _year_before(reported.astype(np.float64)) == 1
    for name, values in figures.items():
        values[roster.streams(f"blank {name}").random(values.shape) < 0.01] = np.nan
        if name.endswith("_prior"):
            values[~has_prior] = np.nan
    keys = {"date": days[reported], "security_id": roster.security_ids[np.nonzero(reported)[1]]}
    return pd.DataFrame(keys | {name: values[reported] for name, values in figures.items()})


def _year_before(values: Floats) -> Floats:
    return np.vstack([np.full((4, values.shape[1]), np.nan), values])[: len(values)]
