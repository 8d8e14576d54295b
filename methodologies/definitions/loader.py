"""Getting a definition by id, from a file or from a mapping. With no `catalogue`, each uses the installed one."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from methodologies.definitions.catalogue import Catalogue, catalogue_of, installed_catalogue, linked
from methodologies.definitions.changes import Raw, changed
from methodologies.definitions.files import validated
from methodologies.definitions.inheritance import finished
from methodologies.definitions.schema import Definition
from methodologies.errors import DefinitionError
from methodologies.rules.kinds import program_kinds
from methodologies.volatility.definition import VolatilityDefinition

UPSTREAM = "upstream"


def catalogue_ids(catalogue: Catalogue | None = None) -> list[str]:
    """The ids of the equity indices. `volatility_ids` has the volatility indices."""
    return (catalogue or installed_catalogue()).ids()


def catalogue_definition(index_id: str, catalogue: Catalogue | None = None) -> Definition:
    """The equity index with that id. It never reads a path, so it is safe for an id that came from a request."""
    return (catalogue or installed_catalogue()).definition(index_id)


def shipped_definition(index_id: str) -> Definition:
    """An index as the release or its extension has it, with no version of the committee's."""
    return installed_catalogue().definition(index_id)


def volatility_ids(catalogue: Catalogue | None = None) -> list[str]:
    """The ids of the volatility indices."""
    return (catalogue or installed_catalogue()).series_ids(VolatilityDefinition.kind)


def volatility_definition(index_id: str, catalogue: Catalogue | None = None) -> VolatilityDefinition:
    """The volatility index with that id. It never reads a path, so it is safe for an id that came from a request."""
    found = (catalogue or installed_catalogue()).series(index_id, VolatilityDefinition.kind)
    assert isinstance(found, VolatilityDefinition)
    return found


def load_definition(index: str | Path, catalogue: Catalogue | None = None) -> Definition:
    """The definition with a catalogue id, or the one in the YAML file at a path."""
    if not (isinstance(index, Path) or index.lower().endswith((".yaml", ".yml")) or "/" in index):
        return catalogue_definition(str(index), catalogue)
    raw = finished((catalogue or installed_catalogue()).resolve(Path(index)))
    return parse_definition(raw, Path(index).name, catalogue)


def parse_definition(raw: Raw, origin: str, catalogue: Catalogue | None = None) -> Definition:
    """The definition in a mapping with whole versions, such as `Definition.model_dump` gives.

    With no `catalogue`, its rules may also be of the kinds that the running program defines for itself. Under
    `upstream` it may carry whole definitions of the indices that it rests on, which take the place of the catalogue's.
    """
    kinds, raw = catalogue.rule_kinds if catalogue else program_kinds(), dict(raw)
    carried = raw.pop(UPSTREAM, [])
    if not isinstance(carried, list) or not all(isinstance(each, dict) for each in carried):
        raise DefinitionError(f"{origin}: {UPSTREAM} must be a list of whole definitions.")
    definition = validated(raw, origin, kinds)
    if not carried:
        return linked(definition, catalogue)
    others = [validated(each, f"{origin}, {UPSTREAM} {at}", kinds) for at, each in enumerate(carried, 1)]
    if twice := [name for name, count in Counter(each.id for each in (definition, *others)).items() if count > 1]:
        raise DefinitionError(f"{origin}: the file has two definitions with the id {twice[0]}.")
    return (catalogue or installed_catalogue()).with_definitions(others).link(definition)


def parse_variant(raw: Raw, origin: str, of: Definition) -> Definition:
    """The definition in a mapping that was made by editing another. It keeps that one's catalogue and kinds."""
    used = {rule.kind: type(rule) for version in of.versions for rule in version.rules}
    catalogue = catalogue_of(of)
    return catalogue.link(validated(raw, origin, {**catalogue.rule_kinds, **used}))


def with_overrides(definition: Definition, overrides: Mapping[str, Any], effective_date: date) -> Definition:
    """The definition with `RULE.PARAM` values set in the version that applies on that date, validated again."""
    raw = definition.model_dump(mode="json", exclude_none=True)
    at = definition.versions.index(definition.version_on(effective_date))
    origin = f"Overriding {definition.id}"
    raw["versions"][at] = changed(raw["versions"][at], [{"set": dict(overrides)}], origin)
    return parse_variant(raw, origin, definition)
