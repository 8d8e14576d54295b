"""Finding a rule's class from the `kind` in a definition."""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from types import MappingProxyType
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, ValidationInfo

from methodologies import rules
from methodologies.errors import DefinitionError
from methodologies.installed import installed_extensions
from methodologies.phrases import did_you_mean
from methodologies.rules.base import Rule

Kinds = Mapping[str, type[Rule]]


@cache
def shipped_kinds() -> Kinds:
    """The kinds of rule in the modules under `methodologies.rules`."""
    for module in pkgutil.walk_packages(rules.__path__, f"{rules.__name__}."):
        importlib.import_module(module.name)
    found: dict[str, type[Rule]] = {}
    for each in _with_a_kind(Rule.__subclasses__()):
        if each.__module__.startswith(f"{rules.__name__}.") and found.setdefault(each.kind, each) is not each:
            raise TypeError(f"Two classes have the rule kind {each.kind}.")
    return MappingProxyType(found)


def rule_kinds() -> Kinds:
    """The kinds of rule that come with the release and the installed extensions."""
    return {**shipped_kinds(), **{each.kind: each for added in installed_extensions() for each in added.rule_kinds}}


def program_kinds() -> Kinds:
    """The kinds for a caller that gives no catalogue: the shipped and installed ones, and the program's own classes.

    The program's own come first, so that a later release cannot take the name of one and change its results.
    """
    known = dict(rule_kinds())
    taken, own = set(known.values()), dict[str, type[Rule]]()
    for each in _with_a_kind(Rule.__subclasses__()):
        is_own = each not in taken and not each.__module__.startswith("methodologies.")
        if is_own and _path(own.get(each.kind, each)) != _path(each):
            raise DefinitionError(f"{_path(own[each.kind])} and {_path(each)} both have the rule kind {each.kind}.")
        if is_own:
            own[each.kind] = each
    return known | own


def _path(kind: type[Rule]) -> str:
    return f"{kind.__module__}.{kind.__qualname__}"


def _with_a_kind(classes: list[type[Rule]]) -> Iterator[type[Rule]]:
    for each in classes:
        if "kind" in vars(each):
            yield each
        yield from _with_a_kind(each.__subclasses__())


def _parse(value: Any, info: ValidationInfo) -> Rule:
    if isinstance(value, Rule):
        return value
    if not isinstance(value, dict) or not isinstance(value.get("kind"), str):
        raise ValueError("a rule needs a kind")
    parameters, kinds = dict(value), (info.context or {}).get("rule_kinds") or program_kinds()
    kind = parameters.pop("kind")
    if kind not in kinds:
        hint = did_you_mean(kind, kinds) or " If an extension adds it, install that extension."
        raise ValueError(f"there is no kind of rule {kind!r}.{hint}")
    rule: Rule = kinds[kind].model_validate(parameters)
    return rule


def _dump(rule: Rule) -> dict[str, Any]:
    return {"id": rule.id, "kind": rule.kind, **rule.model_dump(mode="json", exclude_none=True)}


AnyRule = Annotated[Rule, BeforeValidator(_parse), PlainSerializer(_dump)]
