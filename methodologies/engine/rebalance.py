"""Running a version's rules for one event."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.data.market import Market
from methodologies.definitions.catalogue import Catalogue, catalogue_of, linked
from methodologies.definitions.dependencies import components_of, in_order, parent_universes, rested_on, upstream_event
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import event_on, on_calendar, timetable_of
from methodologies.engine import preparation
from methodologies.engine.anchors import supply_anchors
from methodologies.engine.attention import notify_of_assumptions
from methodologies.engine.checks import checked_weights
from methodologies.engine.exemptions import CommitteeException, require_weighable, with_exceptions
from methodologies.engine.judgements import described
from methodologies.engine.lines import line_table
from methodologies.engine.preparation import Current
from methodologies.engine.result import Result
from methodologies.engine.step import Step
from methodologies.errors import CalculationError
from methodologies.levels.calculate import universe_levels
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.decisions import NO_DECISIONS, Decisions
from methodologies.rules.upstream import Upstream
from methodologies.rules.worksheet import Worksheet, no_companies
from methodologies.schedule.events import Event


def rebalance(
    definition: Definition,
    market: Market,
    event: Event,
    current: Current = (),
    *,
    decisions: Decisions = NO_DECISIONS,
    upstream: Mapping[str, Upstream] | None = None,
    previous: pd.DataFrame | None = None,
    catalogue: Catalogue | None = None,
) -> Result:
    """Runs an index's rules for one event, and gives its constituents, weights and reasons.

    `current` is the frame from `current_holdings`, or the ids of the constituents on the reference date.

    `upstream` has the result of each index in `rests_on`. With None they are calculated here, with no decisions, each
    from the part of `current` that its own parent lists. `previous` is the `carried` of the result before.
    The indices that it rests on come from `catalogue`, or else from the definition's own.
    """
    definition = on_calendar(linked(definition, catalogue), market.closures)
    sheet = worksheet(definition, market, event, current, decisions, previous)
    return calculate(definition, sheet, _calculated_upstream(definition, sheet) if upstream is None else upstream)


def worksheet(
    definition: Definition,
    market: Market,
    event: Event,
    current: Current,
    decisions: Decisions,
    previous: pd.DataFrame | None,
) -> Worksheet:
    preparation.require_datasets(definition, preparation.rules_of(definition, event), market)
    holdings, timetable = preparation.holdings_of(current, market), timetable_of(definition, market.closures)
    if "awf" not in holdings and preparation.has_plain_weights(definition, event.effective_date):
        holdings = holdings.assign(awf=1.0)
    previous = no_companies() if previous is None else previous
    sheet = Worksheet(
        market=market,
        event=event,
        calendar=timetable.calendar,
        currency=definition.currency,
        launch_date=definition.launch_date,
        current=frozenset(market.register.names[market.register.positions(holdings.index)].tolist()),
        timetable=timetable,
        held=holdings,
        parents=preparation.lists_of(definition, event.effective_date),
        follows_float=definition.shares == "float",
        follows_deletions=definition.parent_deletions != "next_rebalance",
        spin_offs=definition.spin_offs,
        sydney_fixing=definition.sydney_fixing,
        decisions=decisions,
        universe_levels=universe_levels,
        previous=previous,
        carried=no_companies() if event.kind.adds and len(previous.columns) else previous,
    )
    preparation.require_something_to_do(definition, sheet)
    return sheet


def _calculated_upstream(definition: Definition, sheet: Worksheet) -> dict[str, Upstream]:
    needed = [name for rule in preparation.rules_of(definition, sheet.event) for name in rule.rests_on()]
    results: dict[str, Upstream] = {}
    regions = parent_universes(definition) if components_of(definition) else ()
    for name in in_order(needed, with_upstream=True, catalogue=catalogue_of(definition)):
        other = rested_on(definition, name)
        event = upstream_event(other, sheet.event, definition, sheet.market.closures)
        held = _part_held(sheet, parent_universes(other), regions, event.reference_date)
        # Siblings carry the same scores under the same rule ids.
        result = rebalance(other, sheet.market, event, held, upstream=results, previous=sheet.previous)
        results[name] = Upstream.of(result)
    return results


def _part_held(sheet: Worksheet, lists: Sequence[str], regions: Sequence[str], day: date) -> pd.DataFrame:
    """The holdings that belong to an index with these lists. A line that only another region lists does not."""

    def listed(names: Sequence[str]) -> list[str]:
        return [security for name in names for security in sheet.market.members(name, day).index.tolist()]

    ids, own, companies = sheet.holdings.index, listed(lists), sheet.securities["company_id"]
    elsewhere = among(ids, listed([name for name in regions if name not in lists])) & ~among(ids, own)
    # By company, because a receipt that the index holds is on no list.
    return sheet.holdings[among(companies[ids], companies[own]) & ~elsewhere]


def calculate(
    definition: Definition, sheet: Worksheet, upstream: Mapping[str, Upstream], *, back_test: bool = False
) -> Result:
    rules = preparation.rules_of(definition, sheet.event, removes=bool(sheet.pending_removals))
    if sheet.decisions.keep_in or sheet.decisions.keep_out:
        rules = with_exceptions(rules, recurring=back_test)
    sheet.measure_titles = {rule.id: rule.title for rule in rules}
    sheet.upstream = preparation.checked_upstream(definition, sheet, rules, upstream)
    sheet.is_back_test = back_test
    market = sheet.market
    supply_anchors(sheet, rules, lambda day: rebalance(definition, market, event_on(definition, day, market.closures)))
    prices = preparation.removal_prices(sheet)
    steps: tuple[Step, ...] = ()
    try:
        steps = _steps(sheet, rules)
        lines = line_table(sheet, checked_weights(sheet, rules), steps)
    except CalculationError as error:
        # Undecided candidates are a likely cause, and the committee needs their list most when there is no result.
        error.judgements, error.steps = tuple(sheet.judgements), error.steps or steps
        raise
    assumed = notify_of_assumptions(sheet)
    return Result(
        definition,
        sheet.event,
        lines,
        ArrayTable(lines.index, sheet.measures.columns),
        sheet.remaining_rows.index,
        steps,
        tuple(sheet.notices),
        rests_on={name: each.hash for name, each in sheet.upstream.items()},
        carried=sheet.carried,
        removal_prices=prices,
        assumed_data=assumed,
        judgements=tuple(sheet.judgements),
    )


def _steps(sheet: Worksheet, rules: Sequence[Rule]) -> tuple[Step, ...]:
    """In the order of the rules, except that the committee's exceptions come last."""
    steps: list[Step] = []
    exceptions = None
    for rule in rules:
        if exceptions:
            require_weighable(sheet, exceptions, rule if rule.stage is Stage.WEIGHTING else None)
        try:
            step = _run(rule, sheet, rules)
        except CalculationError as error:
            error.steps, error.rule = tuple(steps), rule
            raise
        if isinstance(rule, CommitteeException):
            exceptions = step
        else:
            steps.append(step)
    if exceptions is None:
        return tuple(steps)
    require_weighable(sheet, exceptions)
    return (*steps, exceptions)


def _run(rule: Rule, sheet: Worksheet, rules: Sequence[Rule]) -> Step:
    step = Step(rule, found := rule.apply(sheet))
    if "judgement" in found.attrs and not sheet.is_back_test:
        sheet.judgements.append(described(sheet, found.attrs["judgement"]))
    if found["passed"].all():
        return step
    remaining, failed = sheet.left, np.zeros(len(sheet.rows), dtype=bool)
    failing = sheet.market.register.positions(found.index)[~found["passed"]]
    failed[sheet.rows.at.searchsorted(failing)] = True
    sheet.exclude(failed, rule.id)
    if rule.admits_lines:
        sheet.admitted = sheet.admitted & ~failed
    if not sheet.left.any():
        counts = sheet.excluded_by.value_counts()
        funnel = listing(f"{each.id} excluded {counts[each.id]:,}" for each in rules if each.id in counts)
        last = step.verdicts.loc[[sheet.rows.index[failed & remaining][0]]]
        example = f"{last.index[0]}: {rule.explain(next(last.itertuples()))}"
        raise CalculationError(f"No security is left after the rule {rule.id}: {funnel}. For example, {example}")
    return step
