"""Running a version's rules for one event."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.engine.attention import notify_of_doubts
from methodologies.engine.checks import checked_weights
from methodologies.engine.result import Result, Step
from methodologies.errors import CalculationError, DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.calendars import business_days
from methodologies.schedule.events import Event

_ATTRIBUTES = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics", "exchange", "domicile", "listing_country"),
    *("currency", "listed", "in_parent", "current"),
]


def rebalance(definition: Definition, market: Market, event: Event, current: Iterable[str] = ()) -> Result:
    """`current` holds the ids of the constituents on the reference date."""
    rules = definition.version_on(event.effective_date).rules_for(event)
    _require_datasets(definition, rules, market)
    sheet = Worksheet(
        market=market,
        event=event,
        calendar=business_days(definition.calendar),
        currency=definition.currency,
        launch_date=definition.launch_date,
        current=_known(current, market),
        measure_titles={rule.id: rule.title for rule in rules},
    )
    if not sheet.current and not event.kind.adds:
        raise CalculationError(
            f"The {event.kind.label} of {event.effective_date} adds nobody, and {definition.id} has no current "
            "constituents. Start from a reconstitution, or give the current constituents."
        )
    steps = tuple(_run(rule, sheet, rules) for rule in rules)
    lines = _lines(sheet, checked_weights(sheet, rules), rules)
    measures = pd.DataFrame(sheet.measures, index=lines.index)
    return Result(definition, event, lines, measures, steps, tuple(sheet.notices))


def _require_datasets(definition: Definition, rules: Sequence[Rule], market: Market) -> None:
    needed = {name: f"rule {rule.id}" for rule in reversed(rules) for name in rule.datasets()}
    needed = {"prices": "index shares", "shares": "index shares"} | needed
    if missing := [f"{name} (for {user})" for name, user in sorted(needed.items()) if not market.has(name)]:
        raise DataError(f"{definition.id} needs data that is missing from {market.origin}: {listing(missing)}.")


def _known(current: Iterable[str], market: Market) -> frozenset[str]:
    ids = frozenset(current)
    if unknown := sorted(ids.difference(market.security_ids)):
        raise DataError(f"These current constituents are not in securities: {listing(unknown, most=5)}.")
    return ids


def _run(rule: Rule, sheet: Worksheet, rules: Sequence[Rule]) -> Step:
    verdicts = rule.apply(sheet)
    failed = sheet.lines.index.isin(verdicts.index[~verdicts["passed"]]) & (sheet.excluded_by == "")
    sheet.excluded_by = sheet.excluded_by.mask(failed, rule.id)
    if not (sheet.excluded_by == "").any():
        counts = sheet.excluded_by.value_counts()
        funnel = listing(f"{each.id} excluded {counts[each.id]:,}" for each in rules if each.id in counts)
        last = verdicts.loc[[sheet.lines.index[failed][0]]]
        example = f"{last.index[0]}: {rule.explain(next(last.itertuples()))}"
        raise CalculationError(f"No security is left after the rule {rule.id}: {funnel}. For example, {example}")
    return Step(rule, verdicts)


def _lines(sheet: Worksheet, weights: "pd.Series[float]", rules: Sequence[Rule]) -> pd.DataFrame:
    values = sheet.valuation(sheet.event.price_date)
    fmc = values["fmc"][weights.index]
    if not (fmc > 0).all():
        unvalued = listing(fmc.index[~(fmc > 0)], most=5)
        raise CalculationError(f"{unvalued} would be in the index with no FMC on {sheet.event.price_date}.")
    notify_of_doubts(sheet, values)
    # Scaled so that the index is worth its constituents' FMC; plain FMC weights then have an AWF of exactly 1.
    awf = weights / (fmc / math.fsum(fmc))
    lines = sheet.lines[_ATTRIBUTES].join(values[["close", "fx", "shares", "iwf", "factor", "fmc"]])
    selected = sheet.excluded_by == ""
    admitted_by = [rule for rule in rules if rule.stage is Stage.SELECTION] or rules
    return lines.assign(
        status=selected.map({True: "in", False: "out"}),
        rule=sheet.excluded_by.mask(selected, admitted_by[-1].id),
        weight=weights.reindex(lines.index, fill_value=0.0),
        parent_weight=lines["fmc"].fillna(0.0) / math.fsum(values["fmc"].dropna()),
        awf=awf,
        index_shares=(values["float_shares"][weights.index] * awf).reindex(lines.index, fill_value=0.0),
    )
