"""Days on which a dataset's coverage of a universe falls."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.data.schemas import DATASETS
from methodologies.phrases import listing, percent
from methodologies.quality.coverage import ASSESSED_IN, assessed
from methodologies.quality.findings import Check, Finding, Severity, citations, day_before

_DROP, _LEAST_LOST = 0.10, 5


class _Drop(NamedTuple):
    universe: str
    day: date
    until: date | None
    before: float
    covered: int
    members: int
    lost: list[str]


def coverage_drops(market: Market) -> Iterator[Finding]:
    """Coverage falls when a provider ends it, or when a new list brings members that it lacks."""
    if not market.has("securities"):
        return
    securities = market.table("securities").sort_values("date", na_position="first", kind="stable")
    company_of = securities.drop_duplicates("security_id", keep="last").set_index("security_id")["company_id"]
    lists = {name: _grid(rows.assign(held=True), "security_id") == 1 for name, rows in market.universes.items()}
    for dataset in filter(market.has, (*ASSESSED_IN, "rbics", "carbon", "fundamentals", "shares")):
        key = "company_id" if "company_id" in DATASETS[dataset].names else "security_id"
        for provider, rows in _by_provider(market.table(dataset)):
            covered = _grid(rows.assign(held=rows.index.isin(assessed(dataset, rows).index)), key).ffill() == 1
            by_day = defaultdict(list)
            for universe, listed in lists.items():
                subjects = company_of.reindex(listed.columns) if key == "company_id" else listed.columns
                for drop in _drops(universe, listed, covered.reindex(columns=list(subjects), fill_value=False)):
                    by_day[drop.day].append(drop)
            yield from (_finding(market, dataset, provider, rows, drops) for drops in by_day.values())


def _by_provider(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    names = [name for name in rows["provider"].unique() if name] if "provider" in rows else []
    return [(name, rows[rows["provider"].isin([name, ""])]) for name in names] or [("", rows)]


def _grid(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """Dates x subjects: 1 where a record is `held`, 0 where it is not, NaN with no record of that date."""
    at, dates = pd.factorize(rows["date"], sort=True)
    column, subjects = pd.factorize(rows[key], sort=True)
    grid = np.full((len(dates), len(subjects)), np.nan, dtype=np.float32)
    np.fmax.at(grid, (at, column), rows["held"].to_numpy(np.float32))
    return pd.DataFrame(grid, pd.Index(dates), pd.Index(subjects, dtype=object))


def _drops(universe: str, listed: pd.DataFrame, covered: pd.DataFrame) -> Iterator[_Drop]:
    if covered.empty:
        return
    days = listed.index.union(covered.index)
    days = days[days >= max(listed.index[0], covered.index[0])]
    member, known = (grid.to_numpy(bool)[grid.index.searchsorted(days, side="right") - 1] for grid in (listed, covered))
    members, counts = member.sum(axis=1), (member & known).sum(axis=1)
    share = counts / members
    for at in (np.flatnonzero(np.diff(share) <= -_DROP + 1e-12) + 1).tolist():
        lost = listed.columns[member[at] & ~known[at] & (known[at - 1] | ~member[at - 1])].tolist()
        if len(lost) >= _LEAST_LOST:
            until = day_before(days[at:][share[at:] > share[at - 1] - _DROP / 2].min())
            yield _Drop(universe, days[at].date(), until, share[at - 1], int(counts[at]), int(members[at]), lost)


def _finding(market: Market, dataset: str, provider: str, rows: pd.DataFrame, drops: list[_Drop]) -> Finding:
    worst, *others = sorted(drops, key=lambda drop: (-len(drop.lost), drop.universe))
    title = f"{DATASETS[dataset].title}{f' ({provider})' if provider else ''}"
    text = (
        f"{title}: coverage of {worst.universe} falls from {percent(worst.before)} to "
        f"{percent(worst.covered / worst.members)} ({worst.covered:,} of {worst.members:,} securities) on {worst.day}. "
        f"Not covered: {listing(worst.lost, most=4)}."
    )
    text += f" It also falls in {listing((drop.universe for drop in others), most=3)}." if others else ""
    ending = rows[rows["date"] == pd.Timestamp(worst.day)]
    ending = ending.drop(assessed(dataset, ending).index)
    if ending.empty:
        listed = market.universes[worst.universe]
        ending = listed[(listed["date"] == pd.Timestamp(worst.day)) & listed["security_id"].isin(worst.lost)]
    ends = [drop.until for drop in drops if drop.until]
    span = (worst.day, max(ends) if len(ends) == len(drops) else None)
    ids, figures = tuple(sorted({each for drop in drops for each in drop.lost})), (provider, worst.covered)
    return Finding(
        Check.COVERAGE_DROP, Severity.WARNING, dataset, worst.universe, ids, *span, text, citations(ending), figures
    )
