"""Limits on JSON and YAML, whose parsers follow any depth of nesting and any number of aliases."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

BaseLoader: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
DEEPEST_JSON = 50
DEEPEST_YAML = 20
YAML_FILE_BYTES = 2 * 1024**2
TOO_DEEP = f"it is nested more than {DEEPEST_JSON} deep, which is the limit"
_YAML_TOO_DEEP = f"it is nested more than {DEEPEST_YAML} deep, which is the limit"


def parse_json(text: str | bytes) -> Any:
    """Raises ValueError for what is not JSON or is nested too deeply."""
    try:
        value = json.loads(text)
    except RecursionError:
        raise ValueError(TOO_DEEP) from None
    if is_too_deep(value):
        raise ValueError(TOO_DEEP)
    return value


def is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(DEEPEST_JSON):
        nested = (each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list))
        level = [item for items in nested for item in items if isinstance(item, dict | list)]
    return bool(level)


def check_yaml(text: str | bytes, most: int) -> None:
    """Raises YAML's own error for deep nesting, and for text that is, or expands to, over `most` characters."""
    if len(text) > most:
        raise yaml.MarkedYAMLError(problem=f"it has more than {most // 1024:,} KB, which is the limit")
    size = 0
    named: dict[str | None, tuple[int, int]] = {}
    opened: list[_Collection] = []
    for event in _events(text):
        problem, depth = "", 0
        if isinstance(event, yaml.ScalarEvent):
            named[event.anchor] = (len(event.value) + 1, 0)
            size += len(event.value) + 1
            problem = "a value holds a null character" if "\0" in event.value else ""
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append(_Collection(event.anchor, size))
            size += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            closed = opened.pop()
            depth = closed.depth + 1
            named[closed.anchor] = (size - closed.size_before, depth)
        elif isinstance(event, yaml.AliasEvent):
            added, depth = named.get(event.anchor, (0, 0))
            size += added
            if event.anchor not in named:
                problem = f"the alias {event.anchor} does not follow a whole value of that name"
            elif size > most:
                problem = f"its aliases expand to more than {most // 1024:,} KB, which is the limit"
        if opened:
            opened[-1].depth = max(opened[-1].depth, depth)
        if len(opened) + depth > DEEPEST_YAML:
            problem = _YAML_TOO_DEEP
        if problem:
            mark: Any = event.start_mark
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _events(text: str | bytes) -> Iterator[yaml.Event]:
    try:
        yield from yaml.parse(text, Loader=BaseLoader)
    except yaml.MarkedYAMLError as error:
        # The parser looks ahead, and may reach its own limit first.
        if "nest" in str(error.problem):
            raise yaml.MarkedYAMLError(problem=_YAML_TOO_DEEP, problem_mark=error.problem_mark) from None
        raise


@dataclass
class _Collection:
    """A list or mapping that has begun. `depth` is that of the deepest value in it so far."""

    anchor: str | None
    size_before: int
    depth: int = 0
