"""What all regions share: the world market, industry factors, exchange rates and withholding tax."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.regions import CURRENCIES, Region
from methodologies.demo.streams import Floats, Streams, reverting
from methodologies.demo.timeline import ORIGIN, Days, weekdays, years_since_origin

DAILY = 252**-0.5

# Date, the market's log distance from its trend, and the multiple of normal volatility.
_EPISODES = (
    ("2018-10-01", 0.0, 1.0),
    ("2018-12-24", -0.14, 1.6),
    ("2019-04-30", 0.0, 1.0),
    ("2020-02-19", 0.0, 1.0),
    ("2020-03-09", -0.17, 3.5),
    ("2020-03-23", -0.42, 3.5),
    ("2020-04-30", -0.18, 1.8),
    ("2020-08-31", 0.0, 1.1),
    ("2021-12-31", 0.1, 1.0),
    ("2022-10-12", -0.16, 1.5),
    ("2023-12-29", 0.0, 1.0),
)


@dataclass(frozen=True)
class Economy:
    """Log distances from trend, one row per weekday."""

    days: Days
    market: Floats
    # One column for each of INDUSTRIES.
    industries: Floats
    turbulence: Floats


def simulate_economy(seed: int, quarters: int) -> Economy:
    streams = Streams(seed, "world")
    days = weekdays(quarters)
    knots = years_since_origin(np.array([episode[0] for episode in _EPISODES], dtype="datetime64[D]"))
    script = np.interp(years_since_origin(days), knots, [episode[1] for episode in _EPISODES])
    turbulence = np.interp(years_since_origin(days), knots, [episode[2] for episode in _EPISODES])

    shocks = streams("market").standard_t(6, len(days)) * 0.09 * DAILY * turbulence
    # The crash keeps its swings but not their drift, so that it is a crash under every seed.
    crash = (days > np.datetime64("2020-02-19")) & (days <= np.datetime64("2020-03-23"))
    if crash.any():
        swings = streams("crash").standard_normal(23) * 0.03
        shocks[crash] = (swings - swings.mean())[: crash.sum()]

    # Columns are GICS numbers themselves, so an industry's path does not depend on which others exist.
    sectors = reverting(streams("sectors").standard_normal((len(days), 12)) * 0.08 * DAILY, 0.997)
    groups = reverting(streams("industry groups").standard_normal((len(days), 60)) * 0.06 * DAILY, 0.996)
    sector = np.array([int(industry.code[:2]) // 5 - 1 for industry in INDUSTRIES])
    group = sector * 5 + np.array([int(industry.code[2]) - 1 for industry in INDUSTRIES])
    return Economy(days, script + reverting(shocks, 0.995), sectors[:, sector] + groups[:, group], turbulence)


def fx(currency: str, seed: int, economy: Economy) -> pd.DataFrame:
    """Both fixings on every weekday. Sydney's falls between the previous London fixing and the day's own."""
    level, drift, volatility = CURRENCIES[currency]
    shocks = Streams(seed, currency)("fx").standard_normal((len(economy.days), 2)) * volatility * DAILY
    london = drift * years_since_origin(economy.days) + reverting(shocks[:, 0].copy(), 0.998)
    sydney = london - 0.45 * np.diff(london, prepend=0) + 0.4 * shocks[:, 1]
    return pd.DataFrame(
        {
            "date": np.tile(economy.days, 2),
            "currency": currency,
            "per_usd": (level * np.exp(np.concatenate([london, sydney]))).round(5),
            "fixing": np.repeat(["london", "sydney"], len(economy.days)),
        }
    )


def withholding(regions: list[Region]) -> pd.DataFrame:
    rates = {region.domicile: float(region.withholding_pct) for region in regions}
    return pd.DataFrame({"date": ORIGIN, "country": list(rates), "rate_pct": list(rates.values())})
