"""What each step of "New index" does to a definition. As in `drafts`, each gives a valid definition or raises."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.text import slugify
from pydantic import ValidationError

from indexapp.core.errors import InvalidInput
from indexapp.indices.catalogue import current_catalogue
from indexapp.whatifs import drafts
from indexapp.whatifs.wording import label_of
from methodologies import Definition
from methodologies.host import Rule, ScheduleEntry, Stage, parse_definition, rule_kinds

STEPS = ("universe", "screens", "selection", "weights", "schedule", "identity")
EQUALLY = "equal weights"
"""In place of a measure's id, which has no space."""
_STEP_OF_STAGE = {Stage.UNIVERSE: "universe", Stage.SCREEN: "screens", Stage.SELECTION: "selection"}


def blank(universe: str, calendar: str, currency: str, base_date: date) -> Definition:
    """All of a list, weighted by size and rebalanced each quarter."""
    quarterly = {"kind": "reconstitution", "months": [3, 6, 9, 12], "effective": {"day": "third_friday"}}
    rules = [
        {"id": "universe", "kind": "parent_universe", "universe": universe, "list_on": "open_after_effective"},
        {"id": "fmc", "kind": "float_market_cap", "title": "Float-adjusted market cap"},
        {"id": "weights", "kind": "proportional", "by": ["fmc"]},
    ]
    raw = {"id": "new-index", "name": "New index", "family": "own", "family_title": "Own indices", "parent": universe}
    raw_settings = {"calendar": calendar, "currencies": [currency], "shares": "fixed", "base_value": 1000}
    version = {"schedule": [{"id": "rebalance", **quarterly}], "rules": rules}
    whole = {**raw, **raw_settings, "base_date": str(base_date), "versions": [version]}
    return parse_definition(whole, "The new index", current_catalogue())


def rules_of(definition: Definition) -> tuple[Rule, ...]:
    return definition.versions[-1].rules


def first_of(definition: Definition, *kinds: str) -> Any:
    """The first rule of one of these kinds, or None."""
    return next((rule for rule in rules_of(definition) if rule.kind in kinds), None)


def step_of(definition: Definition, item: drafts.Item) -> str:
    """A measure is shown with the first rule that reads it. One that nothing reads yet waits under selection."""
    if isinstance(item, ScheduleEntry):
        return "schedule"
    if item.kind == "float_market_cap":
        return "universe"
    if item.stage is not Stage.MEASURE:
        return _STEP_OF_STAGE.get(item.stage, "weights")
    reader = next((rule for rule in rules_of(definition) if item.id in rule.measures()), None)
    return step_of(definition, reader) if reader else "selection"


def with_universe(definition: Definition, universe: str, indices: Sequence[str], **settings: Any) -> Definition:
    """With `indices`, a composite of them."""
    present = rules_of(definition)[0]
    key, value = ("indices", list(indices)) if indices else ("universe", universe)
    if key in type(present).model_fields:
        rule = _rule(present.kind, present.model_dump(mode="json") | {key: value})
    else:
        fields = {"id": present.id, "list_on": getattr(present, "list_on", "open_after_effective"), key: value}
        rule = _rule("component_universe" if indices else "parent_universe", fields)
    return drafts.with_settings(drafts.replaced(definition, rule), settings)


def without_activities(definition: Definition, categories: Sequence[str], above: float, **fields: str) -> Definition:
    limits = {category: {"revenue_above": above} for category in categories}
    return _added(definition, "involvement", "Business activities", limits=limits, **fields)


def with_list(definition: Definition, name: str, *, keep: bool) -> Definition:
    if same := _reading(definition, "designated", name):
        return _changed(definition, same, keep=keep)
    return _added(definition, "designated", _title(name), name=name, keep=keep)


def with_score(definition: Definition, name: str) -> Definition:
    if _reading(definition, "company_measure", name):
        return definition
    return _added(definition, "company_measure", _title(name), name=name)


def with_selection(definition: Definition, rank_by: str, best: str, count: int | None) -> Definition:
    """With no count, every eligible security is taken."""
    present = first_of(definition, "ranked")
    if count is None:
        return drafts.removed(definition, present.id) if present else definition
    fields = {"rank_by": [rank_by], "best": best, "count": count}
    if present:
        return _changed(definition, present, **fields)
    size = first_of(definition, "float_market_cap")
    return _added(definition, "ranked", "Selection", **fields, size=size and size.id)


def with_weights(definition: Definition, by: str, cap_pct: float | None) -> Definition:
    present = first_of(definition, "proportional", "equal_weights")
    kind, fields = ("equal_weights", {}) if by == EQUALLY else ("proportional", {"by": [by]})
    if present.kind == kind:
        definition = _changed(definition, present, **fields)
    else:
        definition = drafts.replaced(definition, _rule(kind, {"id": present.id, **fields}))
    if (limits := first_of(definition, "limits")) is None:
        return definition if cap_pct is None else _added(definition, "limits", "Caps", stock_cap_pct=cap_pct)
    others = limits.model_dump(exclude_defaults=True).keys() - {*Rule.model_fields, "kind", "stock_cap_pct"}
    if cap_pct is None and not others:
        return drafts.removed(definition, limits.id)
    return _changed(definition, limits, stock_cap_pct=cap_pct)


def main_entry(definition: Definition) -> ScheduleEntry | None:
    """The schedule's first recurring reconstitution."""
    return next((each for each in definition.versions[-1].schedule if each.months and each.kind.adds), None)


def with_schedule(definition: Definition, months: Sequence[int], day: str) -> Definition:
    entry = main_entry(definition)
    assert entry is not None
    fields = entry.model_dump() | {"months": sorted(months), "effective": {"day": day}}
    return drafts.replaced(definition, ScheduleEntry.model_validate(fields))


def _title(name: str) -> str:
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def _reading(definition: Definition, kind: str, name: str) -> Rule | None:
    return next((rule for rule in rules_of(definition) if (rule.kind, getattr(rule, "name", "")) == (kind, name)), None)


def free_id(definition: Definition, title: str) -> str:
    """An id for a new rule, from its title."""
    stem, taken = slugify(title.replace("_", " ")) or "rule", {item.id for item in drafts.items_of(definition)}
    return next(each for each in (stem, *(f"{stem}-{at}" for at in range(2, len(taken) + 3))) if each not in taken)


def _added(definition: Definition, kind: str, title: str, **fields: Any) -> Definition:
    return drafts.added(definition, _rule(kind, {"id": free_id(definition, title), "title": title, **fields}))


def _changed(definition: Definition, rule: Rule, **fields: Any) -> Definition:
    return drafts.replaced(definition, _rule(rule.kind, rule.model_dump(mode="json") | fields))


def _rule(kind: str, fields: Mapping[str, Any]) -> Rule:
    try:
        return rule_kinds()[kind].model_validate({key: value for key, value in fields.items() if key != "kind"})
    except ValidationError as error:
        problem = error.errors()[0]
        place = label_of(str(problem["loc"][0])) if problem["loc"] else fields.get("title", "The rule")
        cause = problem["msg"].removeprefix("Value error, ")
        raise InvalidInput(f"{place}: {cause}. To change its other parameters too, press Edit on the rule.") from None
