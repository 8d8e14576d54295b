"""YAML read as text, so that `NO` stays Norway and `010` keeps its zero. Pydantic types the values."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import yaml

from methodologies.errors import DefinitionError

_Base: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 20


class _Loader(_Base):  # type: ignore[misc]
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"the key {key.value} is repeated", problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def parse_yaml(text: str, origin: str) -> Any:
    with _naming(origin):
        return yaml.load(text, Loader=_Loader)


def require_bounded(text: str, origin: str, most: int) -> None:
    """Refuses deep nesting, and text that its aliases would expand beyond `most` characters. It builds nothing."""
    size = 0
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    with _naming(origin):
        for event in yaml.parse(text, Loader=_Loader):
            problem = ""
            if isinstance(event, yaml.ScalarEvent):
                sizes[event.anchor] = len(event.value) + 1
                size += sizes[event.anchor]
                problem = "a value holds a null character" if "\0" in event.value else ""
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append((event.anchor, size))
                size += 1
                problem = f"it is nested more than {_DEEPEST} deep" if len(opened) > _DEEPEST else ""
            elif isinstance(event, yaml.CollectionEndEvent):
                anchor, before = opened.pop()
                sizes[anchor] = size - before
            elif isinstance(event, yaml.AliasEvent):
                size += sizes.get(event.anchor, 0)
                if event.anchor not in sizes:
                    problem = f"the alias {event.anchor} does not follow a whole value of that name"
                elif size > most:
                    problem = f"its aliases expand to more than {most // 1024} KB"
            if problem:
                mark: Any = event.start_mark
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


@contextmanager
def _naming(origin: str) -> Iterator[None]:
    try:
        yield
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise DefinitionError(f"{origin}{line}: {error.problem}.") from None
    except yaml.YAMLError as error:
        raise DefinitionError(f"{origin}: not YAML ({error}).") from None
