"""Days on which a dataset's coverage of a universe falls."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.market import Market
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


def coverage_drops(market: Market, datasets: Collection[str] | None = None) -> Iterator[Finding]:
    """Coverage falls when a provider ends it, or when a new list brings members that it lacks."""
    if not market.has("securities"):
        return
    company_of = market.latest_securities()["company_id"]
    lists = {name: _grid(rows.assign(held=True), "security_id").held() for name, rows in market.universes.items()}
    added = (name for name, each in market.datasets.items() if each.covers_all)
    for dataset in filter(market.has, (*ASSESSED_IN, "rbics", "carbon", "fundamentals", "shares", *added)):
        if datasets is not None and dataset not in datasets:
            continue
        key = "company_id" if "company_id" in market.dataset(dataset).names else "security_id"
        for provider, rows in _by_provider(market.table(dataset)):
            records = _grid(rows.assign(held=rows.index.isin(assessed(dataset, rows).index)), key)
            covered, by_day = records.carried().held(), defaultdict(list)
            for universe, listed in lists.items():
                subjects = pd.Index(company_of.reindex(listed.subjects)) if key == "company_id" else listed.subjects
                for drop in _drops(universe, listed, covered.of(subjects)):
                    by_day[drop.day].append(drop)
            yield from (_finding(market, dataset, provider, rows, drops) for drops in by_day.values())


def _by_provider(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    names = [name for name in rows["provider"].unique() if name] if "provider" in rows else []
    return [(name, rows[rows["provider"].isin([name, ""])]) for name in names] or [("", rows)]


class _Grid(NamedTuple):
    """`cells` is dates x subjects."""

    dates: "pd.Index[Any]"
    subjects: "pd.Index[Any]"
    cells: NDArray[Any]

    def held(self) -> "_Grid":
        return self._replace(cells=self.cells > 0)

    def carried(self) -> "_Grid":
        """A record holds until the next."""
        cells = self.cells.copy()
        for before, row in pairwise(cells):
            np.copyto(row, before, where=row < 0)
        return self._replace(cells=cells)

    def of(self, subjects: "pd.Index[Any]") -> "_Grid":
        """A subject with no records has false throughout."""
        at = self.subjects.get_indexer(subjects)
        return _Grid(self.dates, subjects, self.cells.take(at, axis=1) & (at >= 0) if self.cells.size else self.cells)


def _grid(rows: pd.DataFrame, key: str) -> _Grid:
    """1 where a record is `held`, 0 where it is not, -1 with no record of that date."""
    at, dates = pd.factorize(rows["date"], sort=True)
    column, subjects = pd.factorize(rows[key], sort=True)
    cells, held = np.full((len(dates), len(subjects)), -1, dtype=np.int8), rows["held"].to_numpy(bool)
    cells[at, column] = 0
    cells[at[held], column[held]] = 1
    return _Grid(pd.Index(dates), pd.Index(subjects), cells)


def _drops(universe: str, listed: _Grid, covered: _Grid) -> Iterator[_Drop]:
    if not covered.cells.size:
        return
    days = listed.dates.union(covered.dates)
    days = days[days >= max(listed.dates[0], covered.dates[0])]
    on_list, on_record = (grid.dates.searchsorted(days, side="right") - 1 for grid in (listed, covered))
    lists, records = listed.cells, covered.cells
    members = np.count_nonzero(lists, axis=1)[on_list]
    counts = np.array([np.count_nonzero(lists[at] & records[row]) for at, row in zip(on_list, on_record, strict=True)])
    share = counts / members
    for at in (np.flatnonzero(np.diff(share) <= -_DROP + 1e-12) + 1).tolist():
        (was_member, member), (was_known, known) = lists[on_list[at - 1 : at + 1]], records[on_record[at - 1 : at + 1]]
        lost = listed.subjects[member & ~known & (was_known | ~was_member)].tolist()
        if len(lost) >= _LEAST_LOST:
            until = day_before(days[at:][share[at:] > share[at - 1] - _DROP / 2].min())
            yield _Drop(universe, days[at].date(), until, share[at - 1], int(counts[at]), int(members[at]), lost)


def _finding(market: Market, dataset: str, provider: str, rows: pd.DataFrame, drops: list[_Drop]) -> Finding:
    worst, *others = sorted(drops, key=lambda drop: (-len(drop.lost), drop.universe))
    title = f"{market.dataset(dataset).title}{f' ({provider})' if provider else ''}"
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
