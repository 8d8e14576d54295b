"""Reading a definition from YAML files or a mapping, with errors that name the field."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from methodologies.definitions.changes import Raw
from methodologies.definitions.inheritance import extended
from methodologies.definitions.schema import Definition
from methodologies.definitions.yaml_text import parse_yaml
from methodologies.errors import DefinitionError
from methodologies.model import SeriesDefinition
from methodologies.rules.kinds import Kinds

SHIPPED = Path(__file__).parent.parent / "catalogue"
_Series = TypeVar("_Series", bound=SeriesDefinition)


def validated(raw: Raw, origin: str, kinds: Kinds) -> Definition:
    """The definition in a mapping with whole versions. Its rules must be of these kinds."""
    try:
        return Definition.model_validate(raw, context={"rule_kinds": kinds})
    except ValidationError as error:
        # A list with one bad item is also reported as too short; that adds nothing.
        problems = [problem for problem in error.errors() if problem["type"] != "too_short"] or error.errors()
        lines = dict.fromkeys(f"{origin}: {_problem(raw, problem)}" for problem in problems)
        raise DefinitionError("\n".join(list(lines)[:10])) from None


def parse_series(kind: type[_Series], raw: Any, origin: str) -> _Series:
    """The definition of a series of that kind in a mapping."""
    try:
        return kind.model_validate(raw)
    except ValidationError as error:
        lines = (
            f"{origin}: {'.'.join(map(str, problem['loc']))}: {problem['msg'].removeprefix('Value error, ')}."
            for problem in error.errors()
        )
        raise DefinitionError("\n".join(lines)) from None


def _problem(raw: Any, problem: Mapping[str, Any]) -> str:
    path = []
    for key in problem["loc"]:
        if isinstance(key, int) and isinstance(raw, list):
            raw = raw[key]
        else:
            raw = raw.get(key) if isinstance(raw, dict) else None
        if isinstance(key, int) and isinstance(raw, dict) and "id" in raw:
            path = [str(raw["id"])]
        elif isinstance(key, int):
            path.append(str(key + 1))
        else:
            path.append(key)
    cause = "there is no such parameter" if problem["type"] == "extra_forbidden" else problem["msg"]
    cause = cause.removeprefix("Value error, ")
    given = f" (got {problem['input']!r})" if isinstance(problem["input"], str) else ""
    where = f"{'.'.join(path)}: " if path else ""
    return f"{where}{cause[0].lower()}{cause[1:]}{given}" + ("" if cause.endswith(("?", ".")) else ".")


def resolved(path: Path, files: Mapping[str, Path], children: tuple[Path, ...] = ()) -> Raw:
    """A file's text values, joined to those that it extends. `files` has the catalogue's, by id."""
    if path.resolve() in children:
        raise DefinitionError(f"{path.name}: extends leads back to this file.")
    raw, base = dict(read(path)), {}
    if "extends" in raw:
        base = resolved(_base_path(path, raw.pop("extends"), files), files, (*children, path.resolve()))
    return extended(base, raw, path.name)


def _base_path(path: Path, name: Any, files: Mapping[str, Path]) -> Path:
    beside = path.with_name(f"{Path(str(name)).name}.yaml")
    if beside.is_file() and beside != path:
        return beside
    if str(name) in files:
        return files[name]
    raise DefinitionError(f"{path.name}: extends {name!r}, which is neither a file beside it nor a catalogue id.")


def read(path: Path) -> Raw:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise DefinitionError(f"{path}: cannot be read ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise DefinitionError(f"{path.name}: the text is not UTF-8.") from None
    raw = parse_yaml(text, path.name, shipped=path.is_relative_to(SHIPPED))
    if not isinstance(raw, dict):
        raise DefinitionError(f"{path.name}: a definition is a mapping with id, name, versions and so on.")
    return raw
