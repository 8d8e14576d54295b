"""Changes to a what-if's definition. Each acts on the last version and gives a valid definition, or raises."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import ValidationError

from indexapp.core.errors import InvalidInput
from indexapp.core.names import universe_name
from indexapp.whatifs.edits import OF_SETTINGS, ORDER, Edit, edits_between
from indexapp.whatifs.edits import SETTINGS as SETTINGS
from indexapp.whatifs.wording import Wording
from methodologies import Definition, Difference, parent_universes
from methodologies.host import Rule, ScheduleEntry, Stage, Version, changed, components_of, listing, parse_variant

Item = Rule | ScheduleEntry


def latest_rules(definition: Definition) -> Definition:
    """The last version, as if it had always applied."""
    return as_it_stood(definition, definition.versions[-1])


def as_it_stood(definition: Definition, version: Version) -> Definition:
    """With that version alone, as if it had always applied."""
    return definition.model_copy(update={"versions": (version.model_copy(update={"effective": None}),)})


def items_of(definition: Definition) -> list[Item]:
    return [*definition.versions[-1].rules, *definition.versions[-1].schedule]


def item_of(definition: Definition, item_id: str) -> Item:
    for item in items_of(definition):
        if item.id == item_id:
            return item
    raise InvalidInput(f"The what-if has no rule or schedule entry {item_id!r}.")


def replaced(definition: Definition, item: Item) -> Definition:
    version = definition.versions[-1]
    item_of(definition, item.id)
    rules = [item if each.id == item.id else each for each in version.rules]
    return _with(definition, rules, [item if each.id == item.id else each for each in version.schedule])


def added(definition: Definition, item: Item, after: str = "") -> Definition:
    """A universe takes the place of the present one. With no `after`, a rule gets its `usual_place`."""
    rules, schedule = list(definition.versions[-1].rules), definition.versions[-1].schedule
    if isinstance(item, ScheduleEntry):
        return _with(definition, rules, [*schedule, item])
    if item.stage is Stage.UNIVERSE:
        return _with(definition, [item, *rules[1:]], _renamed(schedule, rules[0].id, item.id))
    rules.insert(_place(rules, after or usual_place(definition, item.stage)) + 1, item)
    return _with(definition, rules, schedule)


def usual_place(definition: Definition, stage: Stage) -> str:
    """The id of the rule that a new one follows: the last before any of a later stage, screens ranking as measures."""
    rank = {Stage.UNIVERSE: 0, Stage.MEASURE: 1, Stage.SCREEN: 1, Stage.SELECTION: 2, Stage.WEIGHTING: 3}
    rules = definition.versions[-1].rules
    return rules[next((at for at, rule in enumerate(rules) if at and rank[rule.stage] > rank[stage]), 0) - 1].id


def removed(definition: Definition, item_id: str) -> Definition:
    version, gone = definition.versions[-1], item_of(definition, item_id)
    schedule = _renamed([entry for entry in version.schedule if entry is not gone], item_id, "")
    return _with(definition, [rule for rule in version.rules if rule is not gone], schedule)


def moved(definition: Definition, rule_id: str, places: int) -> Definition:
    rules = list(definition.versions[-1].rules)
    at = _place(rules, rule_id)
    rules.insert(max(0, at + places), rules.pop(at))
    return _with(definition, rules, definition.versions[-1].schedule)


def ordered(definition: Definition, ids: Sequence[str]) -> Definition:
    rules = definition.versions[-1].rules
    if sorted(ids) != sorted(rule.id for rule in rules):
        raise InvalidInput("An order names each rule once.")
    return _with(definition, [rules[_place(rules, each)] for each in ids], definition.versions[-1].schedule)


def with_changes(definition: Definition, changes: Any) -> Definition:
    """`changes` are written as in a definition file."""
    raw = definition.model_dump(mode="json", exclude_none=True)
    raw["versions"][-1] = changed(raw["versions"][-1], changes, "changes")
    version = parse_variant(raw, "changes", definition).versions[-1]
    return _with(definition, version.rules, version.schedule)


def with_settings(definition: Definition, settings: Mapping[str, Any]) -> Definition:
    """A new parent also becomes the list from which each version's universe is drawn."""
    if unknown := sorted(set(settings) - set(SETTINGS)):
        raise InvalidInput(f"{unknown[0]} is not a setting. The settings are {', '.join(SETTINGS)}.")
    raw = definition.model_dump(mode="json", exclude_none=True) | dict(settings)
    if raw["parent"] != definition.parent:
        if "universe" not in raw["versions"][-1]["rules"][0]:
            raise InvalidInput("This index's universe comes from other indices. Add a universe rule to replace it.")
        for version in raw["versions"]:
            if "universe" in version["rules"][0]:
                version["rules"][0]["universe"] = raw["parent"]
    return parse_variant(raw, "Settings", definition)


def differences(before: Definition, after: Definition) -> list[Difference]:
    """Between their settings, and between their last versions."""
    words = Wording(before, after)
    return [_difference(edit, words) for edit in edits_between(before, after)]


def sides_of(edit: Edit, words: Wording) -> tuple[str, str]:
    """Before and after, in words; or as they are stored, if words would hide the difference."""
    was, now = (words.value(edit.path, value) for value in (edit.before, edit.after))
    return (was, now) if was != now else (json.dumps(edit.before), json.dumps(edit.after))


def _difference(edit: Edit, words: Wording) -> Difference:
    (name, *steps), (was, now), place = edit.path, sides_of(edit, words), words.place(edit.path)
    change: Literal["added", "removed", "changed"] = "changed"
    if edit.before is None:
        change, sentence = "added", f"{place} is added, as “{now}”."
    elif edit.after is None:
        change, sentence = "removed", f"{place} is removed. It was “{was}”."
    else:
        sentence = f"{place} changes from “{was or 'none'}” to “{now or 'none'}”."
    if name == OF_SETTINGS:
        return Difference("name", steps[0], words.parameter(edit.path), change, "", was, now, sentence)
    part: Literal["rule", "schedule"] = "rule" if name in (ORDER, *words.titles) else "schedule"
    item_id = "" if name == ORDER else name
    return Difference(part, item_id, words.title(edit.path), change, ".".join(steps), was, now, sentence)


def _place(rules: Sequence[Rule], rule_id: str) -> int:
    ids = [rule.id for rule in rules]
    if rule_id not in ids:
        raise InvalidInput(f"The what-if has no rule {rule_id!r}.")
    return ids.index(rule_id)


def _renamed(schedule: Sequence[ScheduleEntry], old: str, new: str) -> list[ScheduleEntry]:
    """The entries with `new` in place of `old` in their lists of rules; a blank drops it."""
    entries = []
    for entry in schedule:
        rules = tuple(filter(None, (new if each == old else each for each in entry.rules)))
        if entry.rules and not rules:
            raise InvalidInput(f"{entry.id} runs no other rule than {old}. Remove that schedule entry first.")
        entries.append(entry.model_copy(update={"rules": rules}))
    return entries


def _with(definition: Definition, rules: Sequence[Item], schedule: Sequence[Item]) -> Definition:
    last = definition.versions[-1]
    if not rules or not schedule:
        raise InvalidInput("An index needs at least one rule and one schedule entry.")
    try:
        version = Version.model_validate(dict(last) | {"rules": rules, "schedule": schedule})
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InvalidInput(f"That would not be a whole index: {cause}.") from None
    was, now = (getattr(each.rules[0], "universe", None) for each in (last, version))
    parent = now if now and now != was else definition.parent
    edited = definition.model_copy(update={"parent": parent, "versions": (*definition.versions[:-1], version)})
    if components_of(edited) and set(lists := parent_universes(edited)) != set(parent_universes(definition)):
        return edited.model_copy(update={"parent": joined_parent(lists)})
    return edited


def joined_parent(lists: Sequence[str]) -> str:
    """The `parent` of a composite whose components draw on these lists.

    It must not keep another composite's, whose official levels it would then be compared with.
    """
    return lists[0] if len(lists) == 1 else listing(map(universe_name, lists))
