"""The way from one run to another, changing one kind of input at a time.

The five stages are: the first run; the same without the decisions that only it has; its rules on the second run's
data and dates; the second run without the decisions that only it has; and the second run.
"""

from dataclasses import dataclass, replace

import pandas as pd

from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import CommitteeException, Removal, Run
from methodologies import CalculationError, Decisions, Definition, EventKind, MethodologyError, Upstream
from methodologies.host import catalogue_of, upstream_definitions

STEPS = ("decision", "data", "rule", "decision")


@dataclass(frozen=True, eq=False)
class Stage:
    """`weights` has the constituents. It is None if the mix of inputs has no result, and `failure` says why."""

    weights: "pd.Series[float] | None"
    result: Upstream | None = None
    failure: str = ""


def stages(before: Run, after: Run) -> list[Stage]:
    """An index that both rest on goes through the same stages, so that a change keeps the cause that it had there."""
    first, second = Inputs.of_run(before), Inputs.of_run(after)
    earlier = {other.index_id: other.run for other in first.upstream}
    beneath = {
        other.index_id: stages(run, other.run)
        for other in second.upstream
        if other.run and (run := earlier.get(other.index_id)) and run.pk != other.run.pk
    }
    found: list[Stage] = []
    known: dict[tuple[str, ...], Stage] = {}
    for at, inputs in enumerate(_mixes(first, second, moved(before, after))):
        under = {name: path[at] for name, path in beneath.items()}
        key = (inputs.digest, *(each.result.hash if each.result else "" for each in under.values()))
        if key not in known:
            known[key] = _calculated(inputs, under, is_mix=0 < at < len(STEPS))
        found.append(known[key])
    return found


def moved(before: Run, after: Run) -> bool:
    """Whether the two are of one event, and an exception has moved its dates."""
    one, other = before.rebalance, after.rebalance
    moves = CommitteeException.objects.filter(rebalance__in=(one, other), kind=CommitteeException.Kind.MOVE)
    same = all(getattr(one, name) == getattr(other, name) for name in ("index_id", "kind", "scheduled_date"))
    return same and moves.exclude(state=CommitteeException.State.PREVIEW).exists()


def _mixes(first: Inputs, second: Inputs, is_moved: bool) -> list[Inputs]:
    start, end = _without_own_decisions(first, second), _without_own_decisions(second, first)
    if is_moved:
        end = replace(end, event=first.event)
    if first.definition.id != second.definition.id:
        event = replace(end.event, kind=first.event.kind, rules=first.event.rules)
        return [first, start, replace(start, import_ids=end.import_ids, event=event), end, second]
    if not end.event.kind.adds and first.event.effective_date < end.event.effective_date:
        # The later event starts from what the first left, and so keeps the effect of its decisions.
        start = first
    upstream = list({each.index_id: each for each in (*first.upstream, *second.upstream)}.values())
    return [first, start, replace(end, definition=_with_rules_of(first, end), upstream=upstream), end, second]


def _without_own_decisions(own: Inputs, other: Inputs) -> Inputs:
    """A removal also goes from the holdings, where it has already been carried out."""
    mine, theirs = own.decisions, other.decisions
    removals = [each for each in mine.removals if each in theirs.removals]
    kept = {
        name: [
            each for each in getattr(mine, name) if each.security_id in {e.security_id for e in getattr(theirs, name)}
        ]
        for name in ("keep_in", "keep_out")
    }
    undone = {(each.company_id, each.effective_date) for each in mine.removals if each not in removals}
    carried_out = Removal.objects.filter(
        rebalance__run__in=own.earlier_run_ids, rebalance__kind=EventKind.REMOVAL.value
    )
    rows = carried_out.values_list("company_id", "effective_date", "rebalance__run")
    dropped = {run for company, day, run in rows if (company, day) in undone}
    return replace(
        own,
        decisions=Decisions.model_validate({"removals": removals, **kept}),
        relaxed={path: value for path, value in own.relaxed.items() if other.relaxed.get(path) == value},
        earlier_run_ids=[run for run in own.earlier_run_ids if run not in dropped],
    )


def _with_rules_of(first: Inputs, second: Inputs) -> Definition:
    """The first's definition, in which the rules that it ran are still in force at the second's event."""
    definition = first.definition
    rules, later = (
        definition.version_on(first.event.effective_date).rules,
        definition.version_on(second.event.effective_date),
    )
    versions = (each.model_copy(update={"rules": rules}) if each is later else each for each in definition.versions)
    # It reads the second's results of other indices, which follow the schedules that these had by then.
    catalogue = catalogue_of(definition).with_definitions(upstream_definitions(second.definition))
    return catalogue.link(definition.model_copy(update={"versions": tuple(versions)}))


def _calculated(inputs: Inputs, under: dict[str, Stage], *, is_mix: bool) -> Stage:
    if failures := [f"{name}: {each.failure}" for name, each in under.items() if each.failure]:
        return Stage(None, failure=failures[0])
    market, event = market_of(inputs.import_ids), inputs.event
    try:
        case = inputs.case(market)
        case = replace(case, upstream={**case.upstream, **{n: each.result for n, each in under.items() if each.result}})
        try:
            result = case.calculate(market)
        except CalculationError:
            decided = inputs.decisions.removed_between(event.effective_date, event.effective_date)
            if not is_mix or event.kind is not EventKind.REMOVAL or decided or case.holdings.empty:
                raise
            # A removal without its decision leaves the index as it is.
            return Stage(case.holdings["weight"][case.holdings["weight"] > 0])
    except MethodologyError as error:
        return Stage(None, failure=str(error))
    return Stage(result.constituents["weight"], Upstream.of(result))
