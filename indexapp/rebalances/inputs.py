"""What a calculation rests on, and running the engine on it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import pandas as pd
from django.db.models import Q

from indexapp.core.frames import unpack
from indexapp.indices.catalogue import definition_of
from indexapp.indices.installation import installation
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.baskets import baskets_behind
from indexapp.rebalances.models import STANDING, CommitteeException, Rebalance, Removal, Run
from indexapp.rebalances.upstream import UpstreamRebalance, upstream_rebalances
from methodologies import Decisions, Definition, Event, EventKind, Market, current_holdings
from methodologies.host import DATES as DATES
from methodologies.host import Case, Engine, WorkedResult, definition_json, on_calendar, upstream_definitions
from methodologies.host import event_record as event_record
from methodologies.host import recorded_event as recorded_event

_REMOVAL = EventKind.REMOVAL.value
Kind = CommitteeException.Kind


def standing_run_ids(index_id: str, before: date | None = None, *, other_than: Rebalance | None = None) -> list[int]:
    """The runs of the published rebalances that nothing has replaced, in the order in which they take effect."""
    standing = Rebalance.objects.filter(index_id=index_id, status__in=STANDING)
    if before is not None:
        standing = standing.filter(Q(effective_date__lt=before) | Q(effective_date=before, kind=_REMOVAL))
    if other_than is not None:
        standing = standing.exclude(pk=other_than.pk).exclude(pk__in=other_than.rivals())
    rows = standing.values_list("effective_date", "kind", "run_id")
    return [run_id for _, _, run_id in sorted((day, kind == _REMOVAL, run_id) for day, kind, run_id in rows) if run_id]


def _decisions(rebalance: Rebalance, event: Event, exceptions: Sequence[CommitteeException]) -> Decisions:
    removals = Removal.objects.filter(index_id=rebalance.index_id, effective_date__lte=event.effective_date)
    latest = {
        (each["company_id"], each["effective_date"]): each
        for each in removals.in_force(rebalance).order_by("pk").values("company_id", "effective_date", "prices")
    }
    kept = {
        kind.value: [{"security_id": each.subject, "reason": each.reason} for each in exceptions if each.kind == kind]
        for kind in (Kind.KEEP_IN, Kind.KEEP_OUT)
    }
    return Decisions.model_validate({"removals": list(latest.values()), **kept})


@dataclass(frozen=True)
class Calculation:
    result: WorkedResult
    market: Market
    current_weights: "pd.Series[float]"


@dataclass(frozen=True)
class Inputs:
    """Everything that can change a result. `dataclasses.replace` gives the same calculation with one part changed."""

    definition: Definition
    event: Event
    import_ids: list[int]
    earlier_run_ids: list[int]
    decisions: Decisions
    relaxed: dict[str, Any]
    upstream: list[UpstreamRebalance]

    @classmethod
    def now(cls, rebalance: Rebalance, trying: CommitteeException | None = None) -> Self:
        """On today's data and the saved exceptions, and with one more if it is being tried out."""
        definition, event = on_calendar(definition_of(rebalance.index_id), installation().closures), rebalance.event
        exceptions = list(rebalance.exceptions.filter(state=CommitteeException.State.SAVED).order_by("pk"))
        if trying is not None:
            exceptions.append(trying)
            if trying.kind == Kind.MOVE:
                event = recorded_event(event_record(event) | {trying.subject: trying.value})
        return cls(
            definition,
            event,
            current_imports(),
            standing_run_ids(rebalance.index_id, event.effective_date, other_than=rebalance),
            _decisions(rebalance, event, exceptions),
            {each.subject: each.value for each in exceptions if each.kind == Kind.RELAX},
            upstream_rebalances(definition, event),
        )

    @classmethod
    def of_run(cls, run: Run) -> Self:
        """As the run recorded them."""
        return cls(
            run.recorded_definition(),
            recorded_event(run.event),
            run.import_ids,
            run.earlier_run_ids,
            Decisions.model_validate(run.decisions),
            run.relaxed,
            [UpstreamRebalance.recorded(each) for each in run.rests_on],
        )

    def record(self) -> dict[str, Any]:
        """As fields of a Run."""
        return {**self._own(), "rests_on": [other.record() for other in self.upstream], "inputs": self.digest}

    def _own(self) -> dict[str, Any]:
        engine = Engine.installed()
        return {
            "engine_version": engine.version,
            "engine_digest": engine.digest,
            "engine_corrections": list(engine.corrections),
            "definition": self.definition.model_dump_json(exclude_none=True),
            "upstream_definitions": f"[{','.join(map(definition_json, upstream_definitions(self.definition)))}]",
            "extensions": dict(engine.extensions),
            "event": event_record(self.event),
            "import_ids": self.import_ids,
            "earlier_run_ids": self.earlier_run_ids,
            "decisions": self.decisions.model_dump(mode="json"),
            "relaxed": self.relaxed,
        }

    @property
    def digest(self) -> str:
        parts = [self._own(), [other.result_hash for other in self.upstream]]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

    def previous(self) -> pd.DataFrame | None:
        full = Run.objects.filter(pk__in=self.earlier_run_ids).exclude(rebalance__kind=_REMOVAL)
        carried = full.order_by("rebalance__effective_date").values_list("carried", flat=True).last()
        return None if carried is None else unpack(carried).set_index("company_id")

    def case(self, market: Market) -> Case:
        """With everything that the database holds by reference read out."""
        upstream = {other.index_id: other.upstream() for other in self.upstream}
        held = current_holdings(self.definition, market, baskets_behind(self.event, self.earlier_run_ids), self.event)
        return Case(self.definition, self.event, held, self.decisions, self.relaxed, upstream, self.previous())

    def calculate(self) -> Calculation:
        market = market_of(self.import_ids)
        case = self.case(market)
        return Calculation(case.calculate(market), market, case.holdings["weight"])
