"""What an event's rules read, worked out from the definition alone."""

from dataclasses import dataclass
from datetime import date

from methodologies.data.research import Research
from methodologies.data.trading import months_before
from methodologies.definitions.schema import Definition
from methodologies.engine.preparation import lists_of, rules_of
from methodologies.rules.base import Rule
from methodologies.rules.screens.worst_scores import Peers
from methodologies.rules.selection.group_coverage import GroupCoverage
from methodologies.schedule.events import Event


@dataclass(frozen=True)
class Needs:
    """`lists` give the index its lines, and `other_lists` are peers and subsets. Rules read prices from `since`."""

    datasets: tuple[str, ...]
    lists: tuple[str, ...]
    other_lists: tuple[str, ...]
    research: tuple[Research, ...]
    indices: tuple[str, ...]
    months: int
    since: date


def needs_of(definition: Definition, event: Event) -> Needs:
    rules = rules_of(definition, event)
    datasets = ["securities", "prices", "shares", *(name for rule in rules for name in rule.datasets())]
    own = getattr(rules[0], "universe", "")
    lists = (own,) if own else lists_of(definition, event.effective_date)
    others = [name for rule in rules for name in _other_lists(rule) if name not in lists]
    months = max(map(_months, rules))
    return Needs(
        datasets=tuple(dict.fromkeys(datasets)),
        lists=lists,
        other_lists=tuple(dict.fromkeys(others)),
        research=tuple(dict.fromkeys(each for rule in rules if (each := rule.research()))),
        indices=tuple(dict.fromkeys(name for rule in rules for name in rule.rests_on())),
        months=months,
        since=months_before(event.reference_date, months),
    )


def _other_lists(rule: Rule) -> list[str]:
    values = [each for _, value in rule for each in (value if isinstance(value, tuple) else (value,))]
    subsets = rule.within if isinstance(rule, GroupCoverage) else ()
    return [*(each.universe for each in values if isinstance(each, Peers)), *subsets]


def _months(rule: Rule) -> int:
    """Every rule that looks back over prices calls its span `months`. A lag counts from the effective month."""
    if "prices" not in rule.datasets():
        return 0
    return int(getattr(rule, "months", 0) + max(getattr(rule, "lag_months", 0) - 1, 0))
