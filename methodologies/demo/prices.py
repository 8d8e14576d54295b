"""Prices from a market, region and industry factor model, and the volumes traded at them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methodologies.demo.companies import Roster
from methodologies.demo.economy import DAILY, Economy
from methodologies.demo.regions import CURRENCIES
from methodologies.demo.streams import Floats, reverting
from methodologies.demo.timeline import Days, trading_days, years_since_origin

_YEARLY_GROWTH = 0.085
_FAILURE_DAYS = 80


@dataclass(frozen=True)
class Paths:
    """What one original share is worth with every payout reinvested, on each session: sessions x lines."""

    sessions: Days
    value: Floats
    first_price: Floats
    dividend_yield: Floats


def quote(price: Floats) -> Floats:
    """Round as an exchange would: to cents, or to four decimals below 10."""
    return np.where(price < 10, price.round(4), price.round(2))


def simulate_paths(roster: Roster, economy: Economy, quarters: int) -> Paths:
    """Every factor reverts to a common trend, which keeps a universe's concentration steady for decades."""
    region, streams, company = roster.region, roster.streams, roster.company
    sessions = trading_days(region.exchange, quarters)
    rows = np.searchsorted(economy.days, sessions)
    turbulence = np.sqrt(economy.turbulence[rows])

    traits = streams("price traits")
    first_price = region.typical_price * traits.lognormal(0, 0.65, len(roster))[company]
    beta = np.where(roster.leader, 1.05, traits.uniform(0.55, 1.45, len(roster)))[company]
    volatility = np.where(roster.leader, 0.16, traits.uniform(0.13, 0.3, len(roster)))[company]
    volatility += 0.08 * np.minimum(roster.rank / region.companies, 1)
    pays = traits.random(len(roster)) < 0.8
    dividend_yield = (pays * traits.uniform(0.005, 0.04 if region.developed else 0.065, len(roster)))[company]

    shocks = streams("company returns").standard_normal((len(sessions), len(roster)))
    shocks *= volatility * DAILY
    shocks *= turbulence[:, None]
    persistence = np.where(roster.leader, 0.992, 0.9988)
    persistence[roster.companies :] = 0.95
    log_value = reverting(shocks, persistence)
    # A second line follows the first, at a small spread that soon closes.
    log_value[:, roster.companies :] *= 0.2
    log_value[:, roster.companies :] += log_value[:, company[roster.companies :]]

    local_volatility = (0.07 if region.developed else 0.14) * DAILY
    local = reverting(streams("region returns").standard_normal(len(sessions)) * local_volatility * turbulence, 0.994)
    years = years_since_origin(sessions)
    log_value += (local + (_YEARLY_GROWTH + CURRENCIES[region.currency][1]) * years)[:, None]
    log_value += economy.market[rows, None] * beta
    log_value += economy.industries[rows][:, roster.industry]
    log_value += years[:, None] * dividend_yield
    days_left = (roster.delisted[roster.fails] - sessions[:, None]).astype(np.float64)
    log_value[:, roster.fails] -= 1.3 * np.clip(1 - days_left / _FAILURE_DAYS, 0, 1)

    value = np.exp(log_value, out=log_value)
    value *= first_price
    return Paths(sessions, value, first_price, dividend_yield)


def prices(roster: Roster, paths: Paths, closes: Floats, float_shares: Floats, until: np.datetime64) -> pd.DataFrame:
    """A row for each line on each session from its listing to the day before its delisting.

    `closes` and `float_shares` are sessions x lines.
    """
    sessions = paths.sessions[paths.sessions <= until]
    trading = (sessions[:, None] >= roster.listed) & (sessions[:, None] < roster.delisted)
    turnover = roster.streams("liquidity").lognormal(np.log(0.0045), 0.9, len(roster))
    turnover = np.where(roster.leader, 0.004, np.minimum(turnover, 0.03))
    activity = 0.4 + 1.8 * roster.streams("volumes").random(trading.shape) ** 2
    activity *= turnover
    activity *= float_shares[: len(sessions)]
    ever = trading.any(axis=0)
    codes = np.broadcast_to((np.cumsum(ever) - 1).astype(np.int16), trading.shape)[trading]
    return pd.DataFrame(
        {
            "date": np.repeat(sessions.astype("datetime64[ns]"), trading.sum(axis=1)),
            "security_id": pd.Categorical.from_codes(codes, pd.Index(roster.security_ids[ever], dtype="str")),
            "close": quote(closes[: len(sessions)][trading]),
            "volume": activity[trading].round(),
        },
        copy=False,
    )
