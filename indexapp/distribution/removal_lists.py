"""What an index holds after a day's removals, whatever the order in which they were calculated and published.

A removal's result knows only what had been published when it was calculated. The level calculation takes out every
leaver by its date, and so must the list that clients get.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from indexapp.distribution.layouts.constituents import ConstituentList
from indexapp.rebalances.baskets import baskets_of
from indexapp.rebalances.models import STANDING, Rebalance
from indexapp.rebalances.models.rebalance import RebalanceQuerySet
from methodologies import EventKind


def standing_removals(index_id: str) -> RebalanceQuerySet:
    return Rebalance.objects.filter(index_id=index_id, kind=EventKind.REMOVAL.value, status__in=STANDING)


def last_of_each_day(removals: RebalanceQuerySet) -> list[Rebalance]:
    """A day's removals share one file, which belongs to the one that was published last."""
    return list(removals.order_by("effective_date", "-published_at", "-pk").distinct("effective_date"))


def leavers_of(removals: list[Rebalance]) -> frozenset[str]:
    baskets = baskets_of([each.run_id for each in removals if each.run_id])
    return frozenset[str]().union(*(basket.leavers or () for basket in baskets))


@dataclass(frozen=True)
class AfterRemoval:
    """The constituents of `source` without the `leavers`.

    The source is the removal itself, unless a rebalance that it did not see takes effect before it.
    """

    removal: Rebalance
    source: Rebalance
    leavers: frozenset[str]

    @classmethod
    def of(cls, removal: Rebalance) -> Self:
        assert removal.run is not None
        earlier = Rebalance.objects.filter(
            index_id=removal.index_id, status__in=STANDING, effective_date__lte=removal.effective_date
        )
        standing = list(earlier.defer("judgements").order_by("effective_date"))
        rebalances = [each for each in standing if each.kind != EventKind.REMOVAL]
        unseen = rebalances and rebalances[-1].run_id not in removal.run.earlier_run_ids
        # A selection that was made after a company left may have taken it back.
        since = max((each.reference_date for each in rebalances if each.event.kind.adds), default=date.min)
        removals = [each for each in standing if each.kind == EventKind.REMOVAL and each.effective_date >= since]
        return cls(removal, rebalances[-1] if unseen else removal, leavers_of([*removals, removal]))

    def constituents(self) -> ConstituentList:
        """At the source's prices."""
        removal, source = self.removal, self.source
        assert source.run is not None
        dates = (removal.effective_date, source.price_date)
        return self.without_leavers(
            ConstituentList(removal.index_id, removal.index_name, *dates, source.run.constituents())
        )

    def without_leavers(self, listed: ConstituentList) -> ConstituentList:
        """The others keep their index shares, so their weights rise in proportion."""
        staying = listed.lines[~listed.lines.index.isin(self.leavers)]
        if len(staying) == len(listed.lines):
            return listed
        return replace(listed, lines=staying.assign(weight=staying["weight"] / staying["weight"].sum()))
