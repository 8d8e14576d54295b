"""Finding a rule's class from the `kind` in a definition."""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

from methodologies import rules
from methodologies.phrases import did_you_mean
from methodologies.rules.base import KINDS, Rule


@cache
def rule_kinds() -> Mapping[str, type[Rule]]:
    for module in pkgutil.walk_packages(rules.__path__, f"{rules.__name__}."):
        importlib.import_module(module.name)
    return KINDS


def _parse(value: Any) -> Rule:
    if isinstance(value, Rule):
        return value
    if not isinstance(value, dict) or not isinstance(value.get("kind"), str):
        raise ValueError("a rule needs a kind")
    parameters = dict(value)
    kind = parameters.pop("kind")
    if kind not in rule_kinds():
        raise ValueError(f"there is no kind of rule {kind!r}.{did_you_mean(kind, rule_kinds())}")
    return rule_kinds()[kind].model_validate(parameters)


def _dump(rule: Rule) -> dict[str, Any]:
    return {"id": rule.id, "kind": rule.kind, **rule.model_dump(mode="json", exclude_none=True)}


AnyRule = Annotated[Rule, BeforeValidator(_parse), PlainSerializer(_dump)]
