"""The securities that a change of domicile can bring into an index between rebalances."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd

from methodologies.definitions.schema import Definition
from methodologies.levels.timeline import Flags, Floats
from methodologies.rules.weighting.limit_terms import label_text
from methodologies.rules.weighting.limits import Limits
from methodologies.schedule.events import Event


@dataclass(frozen=True, eq=False)
class Candidates:
    """A rebalance's constituents and those that only their domicile keeps out, with their figures on its price date.

    `shares` are the float shares that give each its FMC, and `scale` multiplies that in a weight.
    """

    price_date: date
    ids: "pd.Index[str]"
    shares: Floats
    scale: Floats
    may_join: Flags
    limits: tuple[tuple[int, int | None, Floats], ...]
    """For each rule of limits, the least and the most securities with which it applies, and its caps."""
    removals: tuple[tuple[str, date], ...] = ()
    """The companies that the index from which they join has removed since, each with its last day there."""

    def without(self, removals: Iterable[tuple[str, date]], event: Event) -> Self:
        """Knowing of that index's removals. One from before the event's reference date has lapsed."""
        return replace(self, removals=tuple(sorted(each for each in removals if each[1] >= event.reference_date)))

    def removed_before(self, day: date) -> list[str]:
        return [company for company, last in self.removals if last < day]

    def record(self) -> dict[str, Any]:
        """As JSON can hold it."""
        figures = {name: getattr(self, name).tolist() for name in ("ids", "shares", "scale", "may_join")}
        limits = [[least, most, caps.tolist()] for least, most, caps in self.limits]
        removals = [[company, str(day)] for company, day in self.removals]
        return {"price_date": str(self.price_date), **figures, "limits": limits, "removals": removals}

    @classmethod
    def recorded(cls, record: dict[str, Any]) -> Self:
        shares, scale, may_join = (np.array(record[name]) for name in ("shares", "scale", "may_join"))
        limits = tuple((least, most, np.array(caps)) for least, most, caps in record["limits"])
        day, ids = date.fromisoformat(record["price_date"]), pd.Index(record["ids"], dtype="str")
        removals = tuple((company, date.fromisoformat(last)) for company, last in record.get("removals", ()))
        return cls(day, ids, shares, scale, may_join, limits, removals)

    def caps(self, count: int) -> Floats:
        """In an index of so many securities."""
        caps = [own for least, most, own in self.limits if least <= count <= (most or math.inf)]
        return np.asarray(np.min([np.ones(len(self.ids)), *caps], axis=0))


def joins_from(definition: Definition, event: Event) -> tuple[str, ...]:
    """The indices whose constituents a change of domicile can bring in."""
    terms = definition.domicile_changes
    return definition.rule(terms.joins_from, event.effective_date).rests_on() if terms else ()


def candidates_of(definition: Definition, event: Event, lines: pd.DataFrame, measures: pd.DataFrame) -> Candidates:
    """From a result's `lines` and `measures`, for a definition that has `domicile_changes`."""
    terms = definition.domicile_changes
    assert terms is not None
    may_join = measures[terms.joins_from].reindex(lines.index) > 0
    lines = lines[(lines["status"] == "in") | (may_join & (lines["rule"] == terms.screen) & (lines["fmc"] > 0))]
    measures = measures.reindex(lines.index)
    rules = [rule for rule in definition.version_on(event.effective_date).rules if isinstance(rule, Limits)]
    return Candidates(
        event.price_date,
        lines.index,
        (lines["fmc"] / (lines["close"] * lines["fx"])).to_numpy(np.float64),
        measures[terms.scaled_by].to_numpy(np.float64) if terms.scaled_by else np.ones(len(lines)),
        may_join[lines.index].to_numpy(bool),
        tuple((rule.from_count, rule.to_count, _caps(rule, measures)) for rule in rules),
    )


def _caps(rule: Limits, measures: pd.DataFrame) -> Floats:
    flat = np.full(len(measures), min(rule.stock_cap_pct or 100, rule.company_cap_pct or 100))
    tiered = [[caps.get(label_text(value), 100) for value in measures[name]] for name, caps in rule.tiers.items()]
    return np.asarray(np.vstack([flat, *map(np.array, tiered)]).min(axis=0) / 100)
