"""Definitions from the catalogue or from a file."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from methodologies.definitions.changes import Raw, changed
from methodologies.definitions.inheritance import extended, finished
from methodologies.definitions.schema import Definition
from methodologies.definitions.yaml_text import parse_yaml
from methodologies.errors import DefinitionError
from methodologies.phrases import did_you_mean
from methodologies.volatility.catalogue import FOLDER as VOLATILITY_FOLDER
from methodologies.volatility.catalogue import refuse_volatility_index

_CATALOGUE = Path(__file__).parent.parent / "catalogue"
_stand_ins: ContextVar[Mapping[str, Definition]] = ContextVar("stand_ins")


@cache
def _catalogue_files() -> dict[str, Path]:
    """Files that start with an underscore are family bases, not indices."""
    paths = sorted(_CATALOGUE.glob("*/[!_]*.yaml"))
    return {path.stem: path for path in paths if path.parent != VOLATILITY_FOLDER}


def catalogue_ids() -> list[str]:
    """The equity indices. `volatility_ids` has the others."""
    return list(_catalogue_files())


def catalogue_definition(index_id: str) -> Definition:
    """Never reads a path, so it is safe for an id that came from a request."""
    return _stand_ins.get({}).get(index_id) or shipped_definition(index_id)


@contextmanager
def using_definitions(definitions: Iterable[Definition]) -> Iterator[None]:
    """Within the block, and in this thread only, an index that rests on one of these ids gets the definition given."""
    token = _stand_ins.set({definition.id: definition for definition in definitions})
    try:
        yield
    finally:
        _stand_ins.reset(token)


@cache
def shipped_definition(index_id: str) -> Definition:
    if index_id not in _catalogue_files():
        refuse_volatility_index(index_id)
        hint = did_you_mean(index_id, _catalogue_files()) or " See the catalogue for the ids."
        raise DefinitionError(f"There is no index {index_id!r}.{hint}")
    return _load_file(_catalogue_files()[index_id])


def load_definition(index: str | Path) -> Definition:
    """`index` is a catalogue id or the path of a YAML file."""
    is_path = isinstance(index, Path) or index.lower().endswith((".yaml", ".yml")) or "/" in index
    return _load_file(Path(index)) if is_path else catalogue_definition(str(index))


def with_overrides(definition: Definition, overrides: Mapping[str, Any], effective_date: date) -> Definition:
    """The definition with `RULE.PARAM` values set in the version that applies on that date, validated again."""
    raw = definition.model_dump(mode="json", exclude_none=True)
    at = definition.versions.index(definition.version_on(effective_date))
    origin = f"Overriding {definition.id}"
    raw["versions"][at] = changed(raw["versions"][at], [{"set": dict(overrides)}], origin)
    return parse_definition(raw, origin)


def parse_definition(raw: Raw, origin: str) -> Definition:
    """From a mapping with whole versions, such as `Definition.model_dump` gives."""
    try:
        return Definition.model_validate(raw)
    except ValidationError as error:
        # A list with one bad item is also reported as too short; that adds nothing.
        problems = [problem for problem in error.errors() if problem["type"] != "too_short"] or error.errors()
        lines = dict.fromkeys(f"{origin}: {_problem(raw, problem)}" for problem in problems)
        raise DefinitionError("\n".join(list(lines)[:10])) from None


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


def _load_file(path: Path) -> Definition:
    return parse_definition(finished(_resolve(path, ())), path.name)


def _resolve(path: Path, children: tuple[Path, ...]) -> Raw:
    if path.resolve() in children:
        raise DefinitionError(f"{path.name}: extends leads back to this file.")
    raw = dict(_read(path))
    base = _resolve(_base_path(path, raw.pop("extends")), (*children, path.resolve())) if "extends" in raw else {}
    return extended(base, raw, path.name)


def catalogue_source(index_id: str) -> Raw:
    """A catalogue index as text values with whole versions, for a definition that extends it."""
    return _resolve(_catalogue_files()[index_id], ())


def _base_path(path: Path, name: Any) -> Path:
    beside = path.with_name(f"{Path(str(name)).name}.yaml")
    if beside.is_file() and beside != path:
        return beside
    if str(name) in _catalogue_files():
        return _catalogue_files()[name]
    raise DefinitionError(f"{path.name}: extends {name!r}, which is neither a file beside it nor a catalogue id.")


def _read(path: Path) -> Raw:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise DefinitionError(f"{path}: cannot be read ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise DefinitionError(f"{path.name}: the text is not UTF-8.") from None
    raw = parse_yaml(text, path.name, shipped=path.is_relative_to(_CATALOGUE))
    if not isinstance(raw, dict):
        raise DefinitionError(f"{path.name}: a definition is a mapping with id, name, versions and so on.")
    return raw
