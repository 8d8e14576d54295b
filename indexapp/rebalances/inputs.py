"""What a calculation rests on, and running the engine on it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import pandas as pd
from django.db.models import Q

import methodologies
from indexapp.core.frames import unpack
from indexapp.indices.catalogue import definition_of
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.models import STANDING, Rebalance, Removal, Run
from indexapp.rebalances.upstream import Support, supports_of
from methodologies import Basket, Decisions, Definition, EventKind, Market, Result, current_holdings

_REMOVAL = EventKind.REMOVAL.value


def standing_run_ids(index_id: str, before: Rebalance | None = None) -> list[int]:
    """The runs of the published rebalances that nothing has replaced, in the order in which they take effect."""
    standing = Rebalance.objects.filter(index_id=index_id, status__in=STANDING)
    if before is not None:
        day = before.effective_date
        standing = standing.filter(Q(effective_date__lt=day) | Q(effective_date=day, kind=_REMOVAL)).exclude(
            pk=before.pk
        )
    rows = standing.values_list("effective_date", "kind", "run_id")
    return [run_id for _, _, run_id in sorted((day, kind == _REMOVAL, run_id) for day, kind, run_id in rows) if run_id]


def baskets_of(run_ids: Sequence[int]) -> list[Basket]:
    runs = Run.objects.select_related("rebalance").only("rebalance", "lines", "summary").in_bulk(run_ids)
    return [_basket(runs[run_id]) for run_id in run_ids]


def _basket(run: Run) -> Basket:
    lines = unpack(run.lines, ["security_id", "status", "change", "index_shares", "awf"]).set_index("security_id")
    held = lines.loc[lines["status"] == "in", ["index_shares", "awf"]]
    leavers = frozenset(lines.index[lines["change"] == "deletion"])
    return Basket(run.rebalance.event, held, run.summary["removal_prices"], leavers)


def _decisions(rebalance: Rebalance) -> Decisions:
    removals = Removal.objects.filter(index_id=rebalance.index_id, effective_date__lte=rebalance.effective_date)
    latest = {
        (each["company_id"], each["effective_date"]): each
        for each in removals.in_force(rebalance).order_by("pk").values("company_id", "effective_date", "prices")
    }
    return Decisions.model_validate({"removals": list(latest.values())})


@dataclass(frozen=True)
class Calculation:
    result: Result
    market: Market
    current_weights: "pd.Series[float]"


@dataclass(frozen=True)
class Inputs:
    rebalance: Rebalance
    definition: Definition
    import_ids: list[int]
    earlier_run_ids: list[int]
    decisions: Decisions
    supports: list[Support]

    @classmethod
    def now(cls, rebalance: Rebalance) -> Self:
        definition = definition_of(rebalance.index_id)
        earlier = standing_run_ids(rebalance.index_id, before=rebalance)
        supports = supports_of(definition, rebalance.event)
        return cls(rebalance, definition, current_imports(), earlier, _decisions(rebalance), supports)

    @property
    def definition_json(self) -> str:
        return self.definition.model_dump_json(exclude_none=True)

    @property
    def digest(self) -> str:
        parts = [methodologies.__version__, self.definition_json, self.import_ids, self.earlier_run_ids]
        parts += [self.decisions.model_dump_json(), [support.result_hash for support in self.supports]]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def _previous(self) -> pd.DataFrame | None:
        full = Run.objects.filter(pk__in=self.earlier_run_ids).exclude(rebalance__kind=_REMOVAL)
        carried = full.order_by("rebalance__effective_date").values_list("carried", flat=True).last()
        return None if carried is None else unpack(carried).set_index("company_id")

    def calculate(self) -> Calculation:
        market, event = market_of(self.import_ids), self.rebalance.event
        upstream = {support.index_id: support.upstream() for support in self.supports}
        held = current_holdings(self.definition, market, baskets_of(self.earlier_run_ids), event)
        result = methodologies.rebalance(
            self.definition, market, event, held, decisions=self.decisions, upstream=upstream, previous=self._previous()
        )
        return Calculation(result, market, held["weight"])
