"""ESG scores, Global Standards Screening, carbon intensity and RBICS revenue."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from methodologies.demo.companies import Roster
from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.own_measures import own_measures
from methodologies.demo.research import YEARS, visits
from methodologies.demo.streams import wander

_YEAR = np.arange(YEARS)[:, None]


def esg_scores(roster: Roster) -> pd.DataFrame:
    """Larger companies score better and all drift upward. About 3% are never scored, and a few lose their score."""
    seen, rng = visits(roster, "esg"), roster.streams("esg scores")
    leader, rank = roster.leader[: roster.companies], roster.rank[: roster.companies]
    standing = np.where(leader, 1.0, rng.normal(0.15, 0.75, roster.companies) - 0.6 * rank / roster.region.companies)
    quality = standing + np.where(leader, 0.25, 0.4) * wander(rng, seen.shape, 0.8) + 0.6 * (1 - np.exp(-_YEAR / 14))
    score = (100 / (1 + np.exp(-quality))).round(1)
    scored = leader | (rng.random(roster.companies) > 0.03)
    last_year = np.where(leader, YEARS, 2 + rng.geometric(0.003, roster.companies))
    return seen.frame(scored & (last_year >= _YEAR), score=np.where(last_year == _YEAR, np.nan, score))


def gss(roster: Roster) -> pd.DataFrame:
    """About 2% are non-compliant and 6% on the watchlist at any time; 1% are not covered."""
    seen, rng = visits(roster, "gss"), roster.streams("gss")
    leader = roster.leader[: roster.companies]
    conduct = wander(rng, seen.shape, 0.8) + 1.5 * leader
    status = np.select([conduct < -2.05, conduct < -1.4], ["non_compliant", "watchlist"], "compliant")
    percentile = 100 * ndtr(0.9 * conduct + 0.43 * wander(rng, seen.shape, 0.8))
    covered = leader | (rng.random(roster.companies) > 0.01)
    return seen.frame(covered, status=status, gc_percentile=percentile.round(1))


def carbon(roster: Roster) -> pd.DataFrame:
    """Intensity follows the industry and falls about 3% a year. Only generators report a renewable share."""
    seen, rng = visits(roster, "carbon"), roster.streams("carbon")
    typical = np.array([industry.carbon for industry in INDUSTRIES])[roster.industry[: roster.companies]]
    level = typical * rng.lognormal(0, 0.6, roster.companies)
    intensity = level * np.exp(0.12 * wander(rng, seen.shape, 0.8) - 0.03 * _YEAR)
    mixed = np.minimum(rng.uniform(2, 60, roster.companies) + 1.2 * _YEAR, 100)
    renewable = np.where(roster.in_industry("551010", "551030"), mixed, np.nan)
    renewable[:, roster.in_industry("55105020")] = 100
    return seen.frame(
        rng.random(roster.companies) > 0.05,
        carbon_to_revenue=intensity.round(2),
        renewable_generation_pct=renewable.round(1),
    )


def company_measures(roster: Roster) -> pd.DataFrame:
    """Two measures that no rule reads, each for about 85% of companies, and those of the templates."""
    seen, rng = visits(roster, "company measures"), roster.streams("company measures")
    reports = rng.random((2, roster.companies)) > 0.15
    usual_share, usual_use = rng.normal(22, 8, roster.companies), rng.lognormal(4, 1, roster.companies)
    women = np.clip(usual_share + 0.7 * _YEAR + 3 * wander(rng, seen.shape, 0.8), 0, 100)
    water = usual_use * np.exp(0.1 * wander(rng, seen.shape, 0.8) - 0.02 * _YEAR)
    return pd.concat(
        [
            seen.frame(reports[0], name="women_on_board_pct", value=women.round(1)),
            seen.frame(reports[1], name="water_use_to_revenue", value=water.round(2)),
            own_measures(roster),
        ]
    )


def rbics(roster: Roster) -> pd.DataFrame:
    """A focus business and a sideline, restated every four years.

    The codes are invented: 99, the GICS code, then the segment.
    """
    seen, rng = visits(roster, "rbics"), roster.streams("rbics")
    period = (_YEAR + rng.integers(0, 4, roster.companies)) // 4
    focus_pct = np.take_along_axis(np.clip(85 + 14 * wander(rng, seen.shape, 0.8), 51, 100).round(), period, axis=0)
    restated = seen.changes(focus_pct)
    codes = [INDUSTRIES[industry].code for industry in roster.industry[: roster.companies]]
    focus, sideline = (np.array([f"99{code}{segment}" for code in codes]) for segment in ("10", "20"))
    return pd.concat(
        [
            seen.frame(restated, code=focus, revenue_pct=focus_pct, focus=True),
            seen.frame(restated & (focus_pct < 100), code=sideline, revenue_pct=100 - focus_pct, focus=False),
        ]
    )
