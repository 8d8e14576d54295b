"""A what-if as a set of edits: finding them, and making them on rules other than those that they were made on.

Only a definition's settings and last version count. Rules and schedule entries are matched by id, and their parameters
by name, to any depth. A list is one value, except the rules that an event runs.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from methodologies import Definition
from methodologies.host import definition_json, parse_variant

SETTINGS = (
    *("parent", "calendar", "currencies", "optional_currencies", "sydney_fixing", "shares", "parent_deletions"),
    *("spin_offs", "spin_offs_join_after", "domicile_changes", "base_date", "base_value", "assumption"),
)
"""The fields of a definition that hold for all of its versions and that a what-if may change."""

# No rule can have these as its id.
OF_SETTINGS, ORDER = "_settings", "_order"

Path = tuple[str, ...]
"""A rule's or schedule entry's id, `OF_SETTINGS` or `ORDER`; then the names down to a parameter."""


@dataclass(frozen=True)
class Edit:
    """Values are as in JSON, and None where a side has none."""

    path: Path
    before: Any
    after: Any

    def overlaps(self, other: "Edit") -> bool:
        return all(a == b for a, b in zip(self.path, other.path, strict=False))


@dataclass(frozen=True)
class Conflict:
    """A value that the what-if and the other side have both changed, and differently."""

    path: Path
    origin: Any
    own: Any
    other: Any

    @property
    def key(self) -> str:
        return ".".join(self.path)


def edits_between(before: Definition, after: Definition) -> list[Edit]:
    old, new = _parts(before), _parts(after)
    found = list(_edits((), old, new))
    was, now = _rule_ids(old), _rule_ids(new)
    if _reordered(was, now):
        found.append(Edit((ORDER,), _among(was, now), _among(now, was)))
    return found


def conflicts_between(origin: Definition, own: Definition, other: Definition) -> list[Conflict]:
    found: list[Conflict] = []

    def note(conflict: Conflict) -> bool:
        found.append(conflict)
        return True

    _merged_raw(origin, own, other, note)
    return found


def merged(origin: Definition, own: Definition, other: Definition, keep_own: Callable[[Conflict], bool]) -> Definition:
    """`own`, with what `other` has changed since `origin` too. Raises DefinitionError if that is not a whole index."""
    return parse_variant(_merged_raw(origin, own, other, keep_own), "Together", own)


def _merged_raw(
    origin: Definition, own: Definition, other: Definition, keep_own: Callable[[Conflict], bool]
) -> dict[str, Any]:
    sides = [_parts(each) for each in (origin, own, other)]
    parts = _merge((), sides[0], sides[1], sides[2], keep_own)
    start, ours, theirs = map(_rule_ids, sides)
    own_order = _reordered(start, ours)
    if own_order and _reordered(start, theirs) and _reordered(ours, theirs):
        own_order = keep_own(Conflict((ORDER,), start, ours, theirs))
    order = _interleaved(ours, theirs) if own_order else _interleaved(theirs, ours)
    raw: dict[str, Any] = json.loads(definition_json(own)) | dict.fromkeys(SETTINGS) | parts.pop(OF_SETTINGS)
    rules = _among(order, _rule_ids(parts))
    raw["versions"][-1] |= {
        "rules": [parts[name] for name in rules],
        "schedule": [item for name, item in parts.items() if name not in rules],
    }
    return raw


def _parts(definition: Definition) -> dict[str, Any]:
    raw = json.loads(definition_json(definition.model_copy(update={"versions": definition.versions[-1:]})))
    items = [*raw["versions"][0]["rules"], *raw["versions"][0]["schedule"]]
    return {OF_SETTINGS: {name: raw.get(name) for name in SETTINGS}, **{item["id"]: item for item in items}}


def _rule_ids(parts: dict[str, Any]) -> list[str]:
    return [name for name, item in parts.items() if "title" in item]


def _divisible(path: Path, *values: Any) -> bool:
    """Whether they can be compared part by part. Rules of different kinds cannot."""
    if not all(isinstance(value, dict) for value in values):
        return False
    return len(path) != 1 or len({value.get("kind") if "title" in value else None for value in values}) == 1


def _edits(path: Path, before: Any, after: Any) -> Iterator[Edit]:
    if _divisible(path, before, after):
        for key in before | after:
            yield from _edits((*path, key), before.get(key), after.get(key))
    elif before != after:
        yield Edit(path, before, after)


def _merge(path: Path, origin: Any, own: Any, other: Any, keep_own: Callable[[Conflict], bool]) -> Any:
    if own == origin:
        return other
    if other in (origin, own):
        return own
    if _divisible(path, origin, own, other):
        values = {k: _merge((*path, k), origin.get(k), own.get(k), other.get(k), keep_own) for k in other | own}
        return {key: value for key, value in values.items() if value is not None}
    # An empty list means every rule, so it is never taken apart or left behind.
    if path[1:] == ("rules",) and origin and own and other:
        dropped = set(origin) - (set(own) & set(other))
        if kept := [name for name in _interleaved(other, own) if name not in dropped]:
            return kept
    return own if keep_own(Conflict(path, origin, own, other)) else other


def _among(names: Sequence[str], others: Sequence[str]) -> list[str]:
    return [name for name in names if name in others]


def _reordered(before: Sequence[str], after: Sequence[str]) -> bool:
    return _among(before, after) != _among(after, before)


def _interleaved(first: Sequence[str], second: Sequence[str]) -> list[str]:
    """In the order of `first`. What only `second` has comes after the name that it follows there."""
    names = list(first)
    for at, name in enumerate(second):
        if name not in names:
            names.insert(names.index(second[at - 1]) + 1 if at else 0, name)
    return names
