"""Which findings bear on a rebalance or on a history of levels."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from methodologies.backtests.running import Backtest
from methodologies.data.market import Market
from methodologies.engine.result import Result
from methodologies.levels.history import History
from methodologies.quality.findings import Finding
from methodologies.quality.needs import needs_of

ALWAYS_READ = ("corporate_actions", "memberships", "fx")
"""What every calculation may read, beside the datasets that its rules name."""
READ_BACK = ("prices", "corporate_actions")
"""The datasets whose past the rules read, as for momentum or liquidity."""
_OF_LEVELS = ("prices", "shares", *ALWAYS_READ)


@dataclass(frozen=True)
class Use:
    """The data that a calculation reads from `first` to `last`. It reads prices and actions from `since`."""

    datasets: Collection[str]
    lists: Collection[str]
    security_ids: frozenset[str]
    since: date
    first: date
    last: date

    def has(self, finding: Finding) -> bool:
        start = self.since if finding.dataset in READ_BACK else self.first
        if finding.dataset not in self.datasets or (finding.date or start) > self.last:
            return False
        if (finding.until or start) < start:
            return False
        if finding.dataset == "memberships":
            return finding.subject in self.lists
        return not self.security_ids.isdisjoint(finding.security_ids)


def use_by_rebalance(result: Result) -> Use:
    """Of the whole universe, since a wrong figure can also keep a security out."""
    event, needs = result.event, needs_of(result.definition, result.event)
    since = min(needs.since, event.reference_date)
    datasets, lists = (*needs.datasets, *ALWAYS_READ), (*needs.lists, *needs.other_lists)
    return Use(datasets, lists, frozenset(result.lines.index), since, event.reference_date, event.effective_date)


def uses_by_backtest(run: Backtest) -> list[Use]:
    starts = [basket.event.effective_date for basket in run.baskets]
    held = [basket.lines.index for basket in run.baskets]
    return [*map(use_by_rebalance, run.results), *_holding(run.history, starts, held, ())]


def uses_by_universe(name: str, market: Market, history: History) -> list[Use]:
    days = history.days
    dates = market.universes[name]["date"].dt.date.unique()
    starts = [days[0], *sorted(day for day in dates if days[0] < day <= days[-1])]
    return _holding(history, starts, [market.members(name, day).index for day in starts], (name,))


def _holding(history: History, starts: list[date], held: Sequence[Iterable[str]], lists: Collection[str]) -> list[Use]:
    """Each set of constituents until the next, with those that join in between, such as spun-off companies."""
    log, uses = history.divisor_log, []
    for first, last, ids in zip(starts, [*starts[1:], history.days[-1]], held, strict=True):
        between = log["security_id"][log["date"].between(pd.Timestamp(first), pd.Timestamp(last), inclusive="right")]
        uses.append(Use(_OF_LEVELS, lists, frozenset([*ids, *between]), first, first, last))
    return uses
