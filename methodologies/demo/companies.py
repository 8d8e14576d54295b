"""The roster: every share line that a region will ever list, with its size, industry and lifetime.

It is planned to the end of the timeline whatever dates are asked for, so the width of every later draw is fixed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.demo.industries import INDUSTRIES, US_LEADERS
from methodologies.demo.regions import REGIONS, Region
from methodologies.demo.streams import Flags, Floats, Ints, Streams
from methodologies.demo.timeline import NEVER, ORIGIN, QUARTER_STARTS, REVIEWS, Days

# Splits, rights, special dividends and spin-offs go ex in this span of days from the start of a quarter.
CAPITAL_EVENT_DAYS = (29, 45)
_MEAN_LIFE_QUARTERS = 190
# Gives the largest of 500 companies about 7% of their value, and the top ten about 30%.
_FLATTENING = 2.7


@dataclass(frozen=True)
class Roster:
    """One entry per share line. Each company's first line comes first, then the second lines."""

    region: Region
    streams: Streams
    companies: int
    # The position of the company's first line, and of the line it is spun off from (-1 for none).
    company: Ints
    parent: Ints
    # The planned size rank in the region, from 0. Leaders are never delisted or broken up.
    rank: Ints
    leader: Flags
    float_usd: Floats
    industry: Ints
    listed: Days
    delisted: Days
    fails: Flags

    def __len__(self) -> int:
        return len(self.company)

    @property
    def numbers(self) -> Ints:
        return (REGIONS.index(self.region) + 10) * 10_000 + np.arange(len(self))

    @property
    def security_ids(self) -> NDArray[np.object_]:
        return np.array([f"S{number}" for number in self.numbers], dtype=object)

    @property
    def company_ids(self) -> NDArray[np.object_]:
        """One id per company, in the order of their first lines."""
        return np.array([f"C{number}" for number in self.numbers[: self.companies]], dtype=object)

    def in_industry(self, *prefixes: str) -> Flags:
        """For each company, whether its GICS code before March 2023 starts with one of `prefixes`."""
        matches = np.array([industry.code.startswith(prefixes) for industry in INDUSTRIES])
        return matches[self.industry[: self.companies]]

    def designations(self, name: str, where: Flags, value: NDArray[Any]) -> pd.DataFrame:
        """Rows for the chosen companies, each dated by its listing."""
        at = np.flatnonzero(where)
        columns = {"date": self.listed[at], "company_id": self.company_ids[at], "name": name, "value": value[at]}
        return pd.DataFrame(columns).astype({"date": "datetime64[s]", "company_id": "str", "value": "str"})


@dataclass(frozen=True)
class _Line:
    rank: int
    listed: np.datetime64
    delisted: np.datetime64 = NEVER
    parent: int = -1


def plan(region: Region, seed: int) -> Roster:
    streams = Streams(seed, region.name)
    leaders = len(US_LEADERS) if region.name == "united-states" else 4
    lines = _successions(streams("lifetimes"), region.companies, leaders)
    lasting = [n for n, line in enumerate(lines[: region.companies]) if line.delisted == NEVER and n >= leaders]
    two_class = lasting[1 : 3 * region.second_lines : 3]
    lines += _spin_offs(streams("spin-offs"), [n for n in lasting if n not in two_class], region.companies // 14)
    companies = len(lines)
    lines += [lines[n] for n in two_class]

    company = np.array([*range(companies), *two_class])
    rank = np.array([line.rank for line in lines])
    float_usd = region.largest_usd_bn * 1e9 * _relative_size(rank, region)
    float_usd[two_class] *= 0.6
    float_usd[companies:] *= 0.4
    delisted = np.array([line.delisted for line in lines])
    return Roster(
        region=region,
        streams=streams,
        companies=companies,
        company=company,
        parent=np.array([line.parent for line in lines]),
        rank=rank,
        leader=rank < leaders,
        float_usd=float_usd,
        industry=_industries(streams("industries"), region, companies, leaders)[company],
        listed=np.array([line.listed for line in lines]),
        delisted=delisted,
        fails=(delisted < NEVER) & (streams("failures").random(len(lines)) < 0.06),
    )


def _successions(rng: np.random.Generator, places: int, leaders: int) -> list[_Line]:
    """Fill each size rank for ever: an IPO arrives a few months before its holder is delisted."""
    founders: list[_Line] = []
    newcomers: list[_Line] = []
    for rank in range(places):
        listed, quarter = ORIGIN, 2
        while True:
            quarter += int(rng.exponential(_MEAN_LIFE_QUARTERS))
            lasts = rank < leaders or quarter >= len(REVIEWS)
            (founders if listed == ORIGIN else newcomers).append(
                _Line(rank, listed, NEVER if lasts else REVIEWS[quarter])
            )
            if lasts:
                break
            listed = REVIEWS[quarter] - int(rng.integers(45, 170))
            quarter += 8
    return founders + newcomers


def _spin_offs(rng: np.random.Generator, candidates: list[int], count: int) -> list[_Line]:
    parents = rng.permutation(candidates[: len(candidates) // 2 + 1])[:count]
    starts = QUARTER_STARTS[rng.integers(2, len(QUARTER_STARTS) - 1, len(parents))]
    days = starts + rng.integers(*CAPITAL_EVENT_DAYS, len(parents))
    return [_Line(5 * int(parent), day, parent=int(parent)) for parent, day in zip(parents, days, strict=True)]


def _relative_size(rank: Ints, region: Region) -> Floats:
    """Zipf's law, flattened at the top, with a thinner tail of small caps."""
    tail = np.clip(rank / region.companies - 0.75, 0, 0.25)
    return np.asarray(_FLATTENING / (rank + _FLATTENING) * np.exp(-7 * tail))


def _industries(rng: np.random.Generator, region: Region, companies: int, leaders: int) -> Ints:
    codes = [industry.code for industry in INDUSTRIES]
    frequency = np.array([industry.frequency for industry in INDUSTRIES])
    chosen = rng.choice(len(codes), companies, p=frequency / frequency.sum())
    if region.name == "united-states":
        chosen[:leaders] = [codes.index(code) for code in US_LEADERS]
    else:
        large_trades = ("40101010", "15104020", "50101020", "35202010", "30201030", "45301020", "25102010")
        chosen[:leaders] = [codes.index(code) for code in rng.choice(large_trades, leaders, replace=False)]
    return chosen
