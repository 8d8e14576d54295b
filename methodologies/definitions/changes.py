"""Changes to a version's rules and schedule, as later versions, family members and overrides make them."""

from copy import deepcopy
from typing import Any

from methodologies.errors import DefinitionError
from methodologies.nesting import DEEPEST_YAML
from methodologies.phrases import did_you_mean, listing

Raw = dict[str, Any]


def changed(version: Raw, changes: Any, origin: str) -> Raw:
    """A copy with each change made. A change is one of:

    `set: {ID.PARAM: VALUE}`, `add: RULE` with `after: ID`, `add_event: ENTRY`, `replace: RULE or ENTRY`, `remove: ID`.
    """
    version = deepcopy(version)
    if not isinstance(changes, list) or not all(isinstance(version.get(part), list) for part in ("rules", "schedule")):
        raise DefinitionError(f"{origin}: changes must be a list, and apply to a version with rules and a schedule.")
    for change in deepcopy(changes):
        match change:
            case {"set": dict(values), **rest} if not rest:
                for path, value in values.items():
                    set_parameter(version, path, value, origin)
            case {"add": dict(rule), "after": str(after), **rest} if not rest:
                items, at = _find(version, after, origin)
                items.insert(at + 1, rule)
            case {"add_event": dict(entry), **rest} if not rest:
                version["schedule"].append(entry)
            case {"replace": {"id": str(name)} as item, **rest} if not rest:
                items, at = _find(version, name, origin)
                items[at] = item
            case {"remove": str(name), **rest} if not rest:
                items, at = _find(version, name, origin)
                del items[at]
            case _:
                raise DefinitionError(f"{origin}: {change} is not a set, add with after, add_event, replace or remove.")
    return version


def set_parameter(version: Raw, path: str, value: Any, origin: str) -> None:
    """`path` is `ID.PARAM`, with more dots for a nested key or a place in a list. An empty value removes a key."""
    name, *keys = path.split(".")
    if not keys or keys[0] in ("id", "kind"):
        raise DefinitionError(f"{origin}: {path!r} does not name a parameter; write RULE.PARAM.")
    if len(keys) > DEEPEST_YAML:
        raise DefinitionError(f"{origin}: a parameter is nested too deeply; the limit is {DEEPEST_YAML}.")
    items, at = _find(version, name, origin)
    holder = items[at]
    for key in keys[:-1]:
        holder = holder[_place(holder, key, path, origin)] if isinstance(holder, list) else holder.setdefault(key, {})
        if not isinstance(holder, dict | list):
            raise DefinitionError(f"{origin}: in {path}, {key} has no parts; set it whole.")
    if isinstance(holder, list):
        holder[_place(holder, keys[-1], path, origin)] = value
    elif value != "":
        holder[keys[-1]] = value
    elif holder.pop(keys[-1], None) is None:
        raise DefinitionError(f"{origin}: there is no {path} to remove.")


def _place(items: list[Any], key: str, path: str, origin: str) -> int:
    if key not in map(str, range(len(items))):
        raise DefinitionError(f"{origin}: in {path}, {key} is no place in its list; count from 0, or set it whole.")
    return int(key)


def _find(version: Raw, name: str, origin: str) -> tuple[list[Any], int]:
    known = []
    for items in (version["rules"], version["schedule"]):
        ids = [str(item.get("id")) if isinstance(item, dict) else "" for item in items]
        if name in ids:
            return items, ids.index(name)
        known += ids
    hint = did_you_mean(name, known) or f" The ids are {listing(known)}."
    raise DefinitionError(f"{origin}: there is no rule {name!r}.{hint}")
