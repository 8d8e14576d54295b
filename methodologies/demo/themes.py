"""Companies, lists and judgements for the infrastructure, resources, agribusiness and consumer indices.

The regions have too few such companies, so some of them get more. Those are in no large and mid cap list.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.demo.companies import Roster, plan
from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.regions import REGIONS, Region
from methodologies.demo.securities import securities
from methodologies.demo.streams import Flags, Floats, Ints

_TRANSPORT, _UTILITIES = ("20305010", "20305020", "20305030"), ("55101010", "55102010", "55105010")
_PIPELINES, _TELECOMS = ("10102040",), ("50101020",)
_FARMS, _FARM_SUPPLIES = ("30202010", "30202030"), ("15101030", "20106015")
_METALS, _CROPS = ("15104020", "15104030", "15104050"), ("15101030", "30202010")
_CONSUMER = ("25203010", "25101010", "25202010", "25301020", "25502020")
_RESOURCES = ("101010", "10102010", "10102020", "10102050", "15104", "15105", *_CROPS, "60101080")
# The largest company's float in US$ billion, the share that have an ADR, and the number in each group of codes.
_HOMES: dict[str, tuple[float, float, dict[tuple[str, ...], int]]] = {
    "japan": (40, 0.0, {_TRANSPORT: 12, _PIPELINES: 4, _UTILITIES: 9}),
    "australia": (26, 0.0, {_TRANSPORT: 8, _PIPELINES: 4, _UTILITIES: 4}),
    "france": (90, 0.0, {_CONSUMER: 41, _FARM_SUPPLIES: 8, _TRANSPORT: 4, _PIPELINES: 6}),
    "taiwan": (16, 0.3, {_TRANSPORT: 9, _PIPELINES: 3, _UTILITIES: 4}),
    "mexico": (30, 1.0, {_TRANSPORT: 7, _UTILITIES: 8, _TELECOMS: 6, _PIPELINES: 3}),
    "chile": (14, 1.0, {_TRANSPORT: 3, _UTILITIES: 5, _TELECOMS: 3}),
    "canada": (45, 0.0, {_METALS: 6}),
    "switzerland": (430, 0.0, {_CROPS: 1, _CONSUMER: 3}),
    "south-africa": (170, 1.0, {_METALS: 8, _CROPS: 3}),
}
_NUMBER_OFFSET = 6_000
_UNDECIDED = 0.05


@dataclass(frozen=True)
class ThemeRoster(Roster):
    home: Region
    has_receipt: Flags

    @property
    def numbers(self) -> Ints:
        return (REGIONS.index(self.home) + 10) * 10_000 + _NUMBER_OFFSET + np.arange(len(self))


def theme_rosters(regions: list[Region], seed: int) -> list[Roster]:
    return [_plan(home, seed, *_HOMES[home.name]) for home in regions if home.name in _HOMES]


def _plan(home: Region, seed: int, largest: float, receipts: float, counts: dict[tuple[str, ...], int]) -> ThemeRoster:
    known = [industry.code for industry in INDUSTRIES]
    industries = [known.index(codes[n % len(codes)]) for codes, count in counts.items() for n in range(count)]
    region = replace(home, name=f"{home.name} themes", companies=len(industries), largest_usd_bn=largest)
    # Naming the listing country gives five-letter tickers.
    roster = plan(replace(region, blocs=(), large_mid=0, quotas={}, listed_abroad=home.domicile, second_lines=0), seed)
    # A size rank keeps its industry, so that the counts hold as companies come and go.
    industry = roster.streams("theme industries").permutation(industries)[roster.rank % len(industries)]
    has_receipt = roster.streams("receipts").random(len(roster)) < receipts
    return ThemeRoster(**vars(replace(roster, industry=industry)), home=home, has_receipt=has_receipt)


def theme_securities(roster: Roster) -> pd.DataFrame:
    """A sixth letter keeps the added companies' tickers apart from all others, and their ADRs' from each other."""
    frame = securities(roster)
    if not isinstance(roster, ThemeRoster):
        return frame
    return frame.assign(ticker=frame["ticker"] + roster.home.domicile[0])


def as_exporters(roster: Roster, fundamentals: pd.DataFrame) -> pd.DataFrame:
    """The added companies grow faster and sell more abroad, so that enough pass the consumer index's screens."""
    if not isinstance(roster, ThemeRoster):
        return fundamentals
    return fundamentals.assign(
        eps_prior=(0.75 * fundamentals["eps_prior"]).round(4),
        international_sales_pct=(42 + 0.55 * fundamentals["international_sales_pct"]).round(1),
    )


def theme_lists(roster: Roster, lists: dict[str, Floats]) -> dict[str, Floats]:
    """The two parents that only thematic indices use, from the region's other lists."""
    everyone = lists["sp-global-bmi"]
    sizeable = lists["sp-global-largemidcap"] if roster.region.large_mid else everyone
    found = {"sp-global-commodity-resources": sizeable * roster.in_industry(*_RESOURCES)[roster.company]}
    return found | ({"sp-asx-300": everyone} if roster.region.domicile == "AU" else {})


def theme_judgements(roster: Roster) -> pd.DataFrame:
    """Decisions made on listing. A few candidates are left undecided."""
    rng = roster.streams("theme judgements")
    decided, luck = rng.random(roster.companies) > _UNDECIDED, rng.random(roster.companies)

    def rows(name: str, codes: tuple[str, ...], value: NDArray[Any]) -> pd.DataFrame:
        return roster.designations(name, roster.in_industry(*codes) & decided, value)

    seldom, mostly = np.where(luck < 0.08, "true", "false"), np.where(luck < 0.08, "false", "true")
    cluster = np.select([luck < 0.1, roster.in_industry(*_FARMS)], ["none", "producers"], "equipment")
    emerging = not roster.region.developed or roster.region.domicile == "KR"
    return pd.concat(
        [
            rows("agribusiness_cluster", (*_FARMS, *_FARM_SUPPLIES), cluster),
            rows("timber_reit", ("60101080",), np.full(roster.companies, "true")),
            rows("airport_retail", ("20305010",), seldom),
            rows("port_logistics", ("20305030",), seldom),
            rows("power_trader", ("55105010",), seldom),
            rows("emerging_revenue_majority", ("101010", *_PIPELINES, *_TRANSPORT, "55") if emerging else (), mostly),
        ]
    )
