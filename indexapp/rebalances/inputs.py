"""What a calculation rests on, and running the engine on it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import pandas as pd

import methodologies
from indexapp.indices.catalogue import definition_of
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.models import STANDING, Rebalance, Run
from methodologies import Basket, Definition, Market, Result, current_holdings


def standing_run_ids(index_id: str, before: date = date.max) -> list[int]:
    """The runs of the published rebalances that nothing has replaced, in the order in which they take effect."""
    standing = Rebalance.objects.filter(index_id=index_id, status__in=STANDING, effective_date__lt=before)
    return list(standing.order_by("effective_date").values_list("run_id", flat=True))


def baskets_of(run_ids: Sequence[int]) -> list[Basket]:
    runs = Run.objects.filter(pk__in=run_ids).select_related("rebalance").defer("verdicts", "definition", "summary")
    return [
        Basket(run.rebalance.event, run.constituents()[["index_shares", "awf"]])
        for run in runs.order_by("rebalance__effective_date")
    ]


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

    @classmethod
    def now(cls, rebalance: Rebalance) -> Self:
        earlier = standing_run_ids(rebalance.index_id, before=rebalance.effective_date)
        return cls(rebalance, definition_of(rebalance.index_id), current_imports(), earlier)

    @property
    def definition_json(self) -> str:
        return self.definition.model_dump_json(exclude_none=True)

    @property
    def digest(self) -> str:
        parts = [methodologies.__version__, self.definition_json, self.import_ids, self.earlier_run_ids]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def calculate(self) -> Calculation:
        market, event = market_of(self.import_ids), self.rebalance.event
        held = current_holdings(self.definition, market, baskets_of(self.earlier_run_ids), event)
        result = methodologies.rebalance(self.definition, market, event, held.index)
        return Calculation(result, market, held["weight"])
