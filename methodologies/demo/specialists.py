"""Companies in clean energy, water, waste, timber and semiconductors.

The regions have too few to fill the exposure-score indices, so four of them get a roster of specialists. Those are in
the broad market lists only.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from methodologies.demo.companies import Roster, plan
from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.regions import REGIONS, Region
from methodologies.demo.streams import Ints

# A trade's GICS code, and the share of the ordinary companies with that code that follow it.
_TRADES = {
    "equipment": ("20104010", 0.8),
    "biofuel": ("15101050", 0.2),
    "renewables": ("55105020", 1.0),
    "power": ("55101010", 1.0),
    "multi_utility": ("55103010", 1.0),
    "chips": ("45301020", 1.0),
    "devices": ("45202030", 0.4),
    "pumps": ("20106020", 0.6),
    "water": ("55104010", 1.0),
    "waterworks": ("20103010", 0.5),
    "waste": ("20201050", 1.0),
    "timberland": ("60101080", 1.0),
    "paper": ("15105020", 1.0),
    "homes": ("25201030", 1.0),
    "farms": ("30202010", 1.0),
}
# The largest specialist's float in US$ billion, and the number in each trade.
_SPECIALISTS = {
    "united-states": (
        55,
        {
            "equipment": 42,
            "renewables": 30,
            "pumps": 9,
            "water": 14,
            "waste": 5,
            "timberland": 8,
            "paper": 4,
            "chips": 7,
        },
    ),
    "canada": (14, {"equipment": 5, "renewables": 9, "timberland": 4, "paper": 4, "waste": 2}),
    "germany": (32, {"equipment": 24, "renewables": 17, "pumps": 7, "water": 9, "paper": 4}),
    "korea": (16, {"chips": 17}),
}
_NUMBER_OFFSET = 8_000


@dataclass(frozen=True)
class Specialists(Roster):
    home: Region
    trades: NDArray[np.str_]

    @property
    def numbers(self) -> Ints:
        return (REGIONS.index(self.home) + 10) * 10_000 + _NUMBER_OFFSET + np.arange(len(self))


def specialists(regions: list[Region], seed: int) -> list[Roster]:
    return [_plan(home, seed, *_SPECIALISTS[home.name]) for home in regions if home.name in _SPECIALISTS]


def _plan(home: Region, seed: int, largest: float, counts: dict[str, int]) -> Specialists:
    places = sum(counts.values())
    region = replace(home, name=f"{home.name} specialists", companies=places, largest_usd_bn=largest, second_lines=0)
    # Naming the listing country gives five-letter tickers, which never match the home region's.
    roster = plan(replace(region, blocs=(), large_mid=0, quotas={}, listed_abroad=home.domicile), seed)
    # A size rank keeps its trade, so that the counts hold as companies come and go.
    by_rank = roster.streams("trades").permutation(np.repeat(list(counts), list(counts.values())))
    trades, codes = by_rank[roster.rank % places], [industry.code for industry in INDUSTRIES]
    industry = np.array([codes.index(_TRADES[trade][0]) for trade in trades])
    return Specialists(**vars(replace(roster, industry=industry)), home=home, trades=trades)


def trades_of(roster: Roster) -> NDArray[np.str_]:
    """Each company's trade; empty for most."""
    if isinstance(roster, Specialists):
        return roster.trades
    luck = roster.streams("trades").random(roster.companies)
    return np.select([roster.in_industry(code) & (luck < odds) for code, odds in _TRADES.values()], list(_TRADES), "")
