"""YAML read as text, so that `NO` stays Norway and `010` keeps its zero. Pydantic types the values."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import yaml

from methodologies.errors import DefinitionError
from methodologies.nesting import YAML_FILE_BYTES, BaseLoader, check_yaml


class _Loader(BaseLoader):  # type: ignore[misc]
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"the key {key.value} is repeated", problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def parse_yaml(text: str, origin: str, *, shipped: bool = False) -> Any:
    """Only the catalogue's own files, which are `shipped`, are spared the time that the limits take."""
    if not shipped:
        require_bounded(text, origin, YAML_FILE_BYTES)
    with _naming(origin):
        return yaml.load(text, Loader=_Loader)


def require_bounded(text: str, origin: str, most: int) -> None:
    """Refuses deep nesting, and text that its aliases would expand beyond `most` characters. It builds nothing."""
    with _naming(origin):
        check_yaml(text, most)


@contextmanager
def _naming(origin: str) -> Iterator[None]:
    try:
        yield
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise DefinitionError(f"{origin}{line}: {error.problem}.") from None
    except yaml.YAMLError as error:
        raise DefinitionError(f"{origin}: not YAML ({error}).") from None
