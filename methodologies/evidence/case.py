"""One calculation's inputs, apart from the market, as plain values."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

import pandas as pd

from methodologies.data.market import Market
from methodologies.definitions.loader import with_overrides
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import on_calendar
from methodologies.engine.rebalance import calculate, worksheet
from methodologies.engine.removals import with_late_statuses
from methodologies.engine.result import Result
from methodologies.rules.decisions import Decisions
from methodologies.rules.upstream import Upstream
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.events import Event, EventKind

DATES = ("reference_date", "price_date", "effective_date")


def event_record(event: Event) -> dict[str, Any]:
    return {"kind": event.kind.value, **{name: str(getattr(event, name)) for name in DATES}, "rules": list(event.rules)}


def recorded_event(record: dict[str, Any]) -> Event:
    reference, price, effective = (date.fromisoformat(record[name]) for name in DATES)
    return Event(EventKind(record["kind"]), reference, price, effective, tuple(record["rules"]))


@dataclass(frozen=True)
class WorkedResult(Result):
    """A result that keeps its worksheet, which a back-test has no room for."""

    sheet: Worksheet = field(kw_only=True, repr=False)

    def needs(self) -> dict[tuple[str, str], str]:
        """By security and rule id, what would have to differ for the security to pass a rule that it fails."""
        sheet = copy(self.sheet)
        sheet.notices = []
        return {
            (name, step.rule.id): sentence
            for step in self.steps
            if not step.verdicts["passed"].all()
            for name, sentence in step.rule.needs(sheet, step.verdicts).items()
        }


@dataclass(frozen=True, eq=False)
class Case:
    """`relaxed` has the committee's overrides by `RULE.PARAM`. The rest is as `rebalance` takes it."""

    definition: Definition
    event: Event
    holdings: pd.DataFrame
    decisions: Decisions
    relaxed: Mapping[str, Any]
    upstream: Mapping[str, Upstream]
    previous: pd.DataFrame | None

    def calculate(self, market: Market) -> WorkedResult:
        definition, event = on_calendar(self.definition, market.closures), self.event
        if self.relaxed:
            definition = with_overrides(definition, self.relaxed, event.effective_date)
        decisions = with_late_statuses(definition, market, event, self.decisions)
        sheet = worksheet(definition, market, event, self.holdings, decisions, self.previous)
        result = calculate(definition, sheet, self.upstream)
        return WorkedResult(**{each.name: getattr(result, each.name) for each in fields(result)}, sheet=sheet)
