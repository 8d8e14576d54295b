"""What a rebalance starts from: its rules, and a worksheet with checked inputs."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.data.market import Market
from methodologies.definitions.dependencies import parent_universes, rested_on
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import timetable_of
from methodologies.engine.removals import required_removals
from methodologies.errors import CalculationError, DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.measures.size import FloatMarketCap
from methodologies.rules.screens.designated import ExceptionalStatus
from methodologies.rules.screens.removals import MsaBar, Removed
from methodologies.rules.universe import HeldUniverse, ParentUniverse
from methodologies.rules.upstream import Upstream
from methodologies.rules.weighting.held import HeldWeights
from methodologies.rules.weighting.proportional import Proportional
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.events import Event, EventKind

Current = Iterable[str] | pd.DataFrame | ArrayTable

_SECTION = "Index Maintenance"
_HELD = HeldUniverse(id="universe", title="Universe", section=_SECTION, list_on="open_after_effective")
_REMOVED = Removed(id="committee-removal", title="Removal by the committee", section=_SECTION)


def rules_of(definition: Definition, event: Event, *, removes: bool = False) -> tuple[Rule, ...]:
    """The rules that the event runs. `removes` says that a removal falls between its dates."""
    version = definition.version_on(event.effective_date)
    rules = version.rules_for(event)
    if event.kind is EventKind.REMOVAL and not event.rules:
        return (_HELD, _REMOVED, *(rule for rule in rules if isinstance(rule, ExceptionalStatus)), rules[-1])
    if removes and not any(isinstance(rule, MsaBar) for rule in rules):
        return (rules[0], _REMOVED, *rules[1:])
    return rules


def lists_of(definition: Definition, day: date) -> tuple[str, ...]:
    """The lists that the version in force draws on."""
    universe = definition.version_on(day).rules[0]
    return (universe.universe,) if isinstance(universe, ParentUniverse) else parent_universes(definition)


def require_datasets(definition: Definition, rules: Sequence[Rule], market: Market) -> None:
    needed = {name: f"rule {rule.id}" for rule in reversed(rules) for name in rule.datasets()}
    needed = {"prices": "index shares", "shares": "index shares"} | needed
    if missing := [f"{name} (for {user})" for name, user in sorted(needed.items()) if not market.has(name)]:
        raise DataError(f"{definition.id} needs data that is missing from {market.origin}: {listing(missing)}.")


def holdings_of(current: Current, market: Market) -> ArrayTable:
    """A table by security id, with no columns if only ids are given."""
    if isinstance(current, pd.DataFrame):
        attrs, current = current.attrs, ArrayTable.of(current)
        current.attrs.update({str(name): value for name, value in attrs.items()})
    elif not isinstance(current, ArrayTable):
        current = ArrayTable(pd.Index(sorted(set(current)), dtype="str"), {})
    ids, at = current.index, market.register.positions(current.index)
    if (at < 0).any():
        unknown = sorted(map(str, ids[at < 0]))
        raise DataError(f"These current constituents are not in securities: {listing(unknown, most=5)}.")
    if (np.bincount(at) > 1).any():
        raise DataError(f"The current constituents name {ids[ids.duplicated()][0]} twice.")
    return current


def has_plain_weights(definition: Definition, day: date) -> bool:
    """Whether every AWF is 1: the index follows float, and its weights are FMC weights of the price date."""
    for version in definition.versions[: definition.versions.index(definition.version_on(day)) + 1]:
        weightings = [r for r in version.rules if r.stage is Stage.WEIGHTING and not isinstance(r, HeldWeights)]
        one_day = all(entry.price is None for entry in version.schedule)
        sizes = [(r.id,) for r in version.rules if isinstance(r, FloatMarketCap) and (one_day or r.on == "price_date")]
        if not all(isinstance(rule, Proportional) and rule.by in sizes for rule in weightings):
            return False
    return definition.shares == "float"


def checked_upstream(
    definition: Definition, sheet: Worksheet, rules: Sequence[Rule], given: Mapping[str, Upstream]
) -> dict[str, Upstream]:
    """The results that the rules read. Each must be its index's last scheduled event before the next open, or later."""
    needed, day = [name for rule in rules for name in rule.rests_on()], sheet.event.effective_date
    for name in needed:
        eve = sheet.calendar.eve_of_next(day)
        due = timetable_of(rested_on(definition, name), sheet.market.closures).latest(eve).effective_date
        start = f"The {sheet.event.kind.label} of {day} rests on the result of {name} for {due}"
        if name not in given:
            raise CalculationError(f"{start}, which is not given.")
        if given[name].index_id != name or not due <= given[name].effective_date <= eve:
            raise CalculationError(f"{start}, not on that of {given[name].index_id} for {given[name].effective_date}.")
    return {name: given[name] for name in needed}


def removal_prices(sheet: Worksheet) -> dict[str, float]:
    """The prices given for the lines that leave on the effective date itself."""
    prices: dict[str, float] = {}
    # A removal restates the prices of another with the same dates, and its signed hash covers them.
    held = sheet.current.union(sheet.held.attrs.get("priced_out", ()))
    for removal in (each for each in sheet.removals_of_the_day if each.prices):
        companies = sheet.securities["company_id"]
        if foreign := [name for name in removal.prices if companies.get(name) != removal.company_id]:
            raise DataError(f"The removal of {removal.company_id} prices {listing(foreign)}, which is not its line.")
        prices |= {name: price for name, price in removal.prices.items() if name in held}
    return prices


def require_something_to_do(definition: Definition, sheet: Worksheet) -> None:
    event = sheet.event
    if not sheet.current and not event.kind.adds:
        raise CalculationError(
            f"The {event.kind.label} of {event.effective_date} adds nobody, and {definition.id} has no current "
            "constituents. Start from a reconstitution, or give the current constituents."
        )
    if sheet.decisions.removals:
        removed = {each.company_id for each in sheet.pending_removals}
        if unknown := sorted(removed.difference(sheet.market.described(event.reference_date)["company_id"])):
            raise DataError(f"These removed companies are not in securities: {listing(unknown, most=5)}.")
    if event.kind is EventKind.REMOVAL and not event.rules:
        if len(required_removals(definition, sheet.market, event.reference_date, sheet.held.index)):
            return
        companies = [each.company_id for each in sheet.removals_of_the_day]
        if not companies:
            raise CalculationError(f"No removal from {definition.id} is decided for {event.effective_date}.")
        held = sheet.market.register.positions(sheet.held.index)
        if not among(sheet.market.described(event.reference_date).take("company_id", held), companies).any():
            raise CalculationError(f"{definition.id} holds no line of {listing(companies, 'or')} to remove.")
