"""The corrections that can change what an earlier engine calculated for an index."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import timedelta

from methodologies.corrections import corrections_since
from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES, RuleCorrection, Touches
from methodologies.corrections.occasions import Scope
from methodologies.definitions.schema import Definition
from methodologies.schedule.events import EventKind
from methodologies.volatility.definition import VolatilityDefinition

_PENDING, _NEXT_OPEN = timedelta(35), timedelta(4)
_LONGEST_LOOK_BACK = timedelta(400)


def of_levels(definition: Definition, had: Iterable[str]) -> list[RuleCorrection]:
    """With every published rebalance standing. `had` has the ids that the earlier engine had."""
    found = (each for each in corrections_since(had) if Touches.LEVELS in each.touches)
    return [each for each in found if each.covers(definition.id, definition.family)]


def behind(corrections: list[RuleCorrection], scope: Scope) -> list[RuleCorrection]:
    """Those that can have changed the levels of these days. The cause may have come while a pro-forma was pending."""
    widened = replace(scope, first=scope.first - _PENDING, last=scope.last + _NEXT_OPEN)
    return [each for each in corrections if each.can_act_in(widened)]


def of_results(definition: Definition, had: Iterable[str]) -> list[RuleCorrection]:
    """Those of the levels count too, since a rebalance starts from the holdings that they leave."""
    steps = {HOLDINGS, INDEX_SHARES, *(rule.kind for version in definition.versions for rule in version.rules)}
    return [
        each
        for each in corrections_since(had)
        if each.covers(definition.id, definition.family)
        and set(each.touches) != {Touches.VIX}
        and (not each.steps or each.indices or Touches.LEVELS in each.touches or steps.intersection(each.steps))
    ]


def of_backtest(held: Scope, had: Iterable[str], kinds: Collection[EventKind]) -> list[RuleCorrection]:
    """For a back-test of that period, which held those securities and had events of these kinds."""
    lines = held.market.latest_securities()
    has_several_lines = bool(lines["company_id"].duplicated().any() or lines["underlying_id"].notna().any())
    # A rule judges candidates that were never held, on their past year.
    judged = replace(held, securities=set(lines.index), first=held.first - _LONGEST_LOOK_BACK)
    return [
        each
        for each in of_results(held.definition, had)
        if (not each.events or any(kind in kinds for kind in each.events))
        and (has_several_lines or not each.several_lines)
        and (each.in_backtests is None or each.in_backtests(held))
        and behind([each], judged if set(each.steps) - {HOLDINGS} else held)
    ]


def of_vix(definition: VolatilityDefinition, had: Iterable[str]) -> list[RuleCorrection]:
    found = (each for each in corrections_since(had) if Touches.VIX in each.touches)
    return [each for each in found if each.covers(definition.id, definition.family)]
