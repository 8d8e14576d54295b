"""Removals that a methodology calls for between rebalances."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.decisions import Decisions, MarketExemption
from methodologies.rules.screens.designated import ExceptionalStatus, latest_spells, status_rows, under_status
from methodologies.schedule.events import Event

_COLUMNS = ["company_id", "rule", "since", "reason", "source"]


def required_removals(definition: Definition, market: Market, day: date, current: Iterable[str]) -> pd.DataFrame:
    """The constituents that must leave on what is known that day: `company_id, rule, since, reason, source`, by id.

    `current` has their ids. A `removal_event` with that day as its price date takes them out.
    """
    ids = current.index if isinstance(current, pd.DataFrame) else current
    ids = ids if isinstance(ids, pd.Index) else pd.Index(list(ids), dtype="str")
    if len(unknown := ids[market.register.positions(ids) < 0]):
        names = listing(sorted(set(unknown)), most=5)
        raise DataError(f"These current constituents are not in securities: {names}.")
    found = _under_status(definition, market, day)
    return found[among(found.index, ids)]


def _under_status(definition: Definition, market: Market, day: date) -> pd.DataFrame:
    rule = next((each for each in definition.version_on(day).rules if isinstance(each, ExceptionalStatus)), None)
    spells = {name: spell for name, spell in latest_spells(market, day).items() if not spell.lifted} if rule else {}
    rows = {}
    if rule and spells:
        lines = Lines.every(market.described(day))
        lines = lines.where(among(lines["company_id"], spells))
        for name, company in zip(lines.index, lines["company_id"], strict=True):
            began, _, source = spells[company]
            rows[name] = (company, rule.id, began, under_status(began), source)
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), dtype="str", name="security_id"), _COLUMNS)


def days_to_check(definition: Definition, market: Market) -> list[date]:
    """The days on which a removal can become required: a status is recorded, or a version with the rule begins."""
    versions = [each for each in definition.versions if any(isinstance(r, ExceptionalStatus) for r in each.rules)]
    if not versions or (rows := status_rows(market)).empty:
        return []
    return [*rows["date"].dt.date, *(version.effective for version in versions if version.effective)]


def with_late_statuses(definition: Definition, market: Market, event: Event, decisions: Decisions) -> Decisions:
    """The decisions, keeping out what came under an exceptional trading status after the reference date.

    Do not store the result as JSON: a `MarketExemption` would come back as the committee's own.
    """
    if event.reference_date == event.effective_date:
        return decisions
    found = _under_status(definition, market, event.effective_date)
    decided = {each.security_id for each in (*decisions.keep_in, *decisions.keep_out)}
    late = [
        MarketExemption(security_id=name, reason=reason)
        for name, since, reason in zip(found.index, found["since"], found["reason"], strict=True)
        if since > event.reference_date and name not in decided
    ]
    return decisions.model_copy(update={"keep_out": (*decisions.keep_out, *late)})
