"""Definitions as YAML text: whole for export, and with limits for text that a stranger may have written."""

import hashlib
import json
from typing import NamedTuple

import yaml

from methodologies.definitions.catalogue import Catalogue, installed_catalogue
from methodologies.definitions.dependencies import upstream_definitions
from methodologies.definitions.inheritance import extended, finished
from methodologies.definitions.loader import UPSTREAM, parse_definition
from methodologies.definitions.schema import Definition
from methodologies.definitions.yaml_text import parse_yaml, require_bounded
from methodologies.errors import DefinitionError
from methodologies.phrases import did_you_mean

MOST_BYTES = 256 * 1024
_MOST_VERSIONS = 50


class Uploaded(NamedTuple):
    definition: Definition
    extends: str
    """The catalogue id that the text extends, or blank."""


def definition_json(definition: Definition) -> str:
    return definition.model_dump_json(exclude_none=True)


def definition_hash(definition: Definition) -> str:
    """SHA-256 of every field, wording included."""
    return hashlib.sha256(definition_json(definition).encode()).hexdigest()


def to_yaml(definition: Definition) -> str:
    """The definition as a file that runs by itself, with every version in full and its defaults written out.

    It carries each index that it rests on, unless the installed catalogue has that one just as it is.
    """
    installed, raw = installed_catalogue(), json.loads(definition_json(definition))
    carried = [
        json.loads(definition_json(each))
        for each in upstream_definitions(definition)
        if each.id not in installed.ids() or each != installed.definition(each.id)
    ]
    dumper, whole = getattr(yaml, "CSafeDumper", yaml.SafeDumper), raw | {UPSTREAM: carried} if carried else raw
    return yaml.dump(whole, Dumper=dumper, sort_keys=False, allow_unicode=True, width=120)


def from_yaml(content: bytes, origin: str, catalogue: Catalogue | None = None) -> Uploaded:
    """The definition in an uploaded file. It may extend a catalogue id. Nothing in it is ever taken as a path."""
    if len(content) > MOST_BYTES:
        raise DefinitionError(f"{origin}: a definition can have at most {MOST_BYTES // 1024} KB.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise DefinitionError(f"{origin}: the text is not UTF-8.") from None
    require_bounded(text, origin, MOST_BYTES)
    raw = parse_yaml(text, origin)
    if not isinstance(raw, dict):
        raise DefinitionError(f"{origin}: a definition is a mapping with id, name, versions and so on.")
    extends, known = raw.pop("extends", None), catalogue or installed_catalogue()
    if extends is not None and extends not in known.file_ids():
        hint = did_you_mean(str(extends), known.file_ids())
        raise DefinitionError(f"{origin}: extends {extends!r}, which is not a catalogue id.{hint}")
    if isinstance(raw.get("versions"), list) and len(raw["versions"]) > _MOST_VERSIONS:
        raise DefinitionError(f"{origin}: a definition can have at most {_MOST_VERSIONS} versions.")
    try:
        whole = extended(known.source(extends) if extends else {}, raw, origin)
        return Uploaded(parse_definition(finished(whole), origin, catalogue), extends or "")
    except RecursionError:
        raise DefinitionError(f"{origin}: a change names a parameter that is nested too deeply.") from None
