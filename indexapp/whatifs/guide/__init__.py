"""Each kind of rule and each parameter, described for an analyst. What is not listed falls back on its docstring."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from indexapp.core.names import parameter_name
from indexapp.whatifs.shapes import field_notes, plain_note
from methodologies.host import parse_yaml, rule_kinds

COMMON = (
    *("designated", "involvement", "gics", "threshold", "company_measure", "esg_score", "value_traded"),
    *("composite_score", "ranked", "proportional", "equal_weights", "limits"),
)
"""The kinds that most indices are made of, in the order in which they are offered."""


class Entry(NamedTuple):
    kind: str
    title: str
    about: str
    example: str = ""


@cache
def _read(name: str) -> dict[str, Any]:
    return dict(parse_yaml((Path(__file__).parent / name).read_text(encoding="utf-8"), name))


def entry_of(kind: str) -> Entry:
    if written := _read("kinds.yaml").get(kind):
        return Entry(kind, *written)
    return Entry(kind, parameter_name(kind), plain_note(rule_kinds()[kind].__doc__))


@cache
def notes_of(model: type[BaseModel]) -> dict[str, str]:
    """By field: the note for this class or one that it extends, or else its docstring, or else the usual note."""
    written, docstrings = _read("parameters.yaml"), field_notes(model)
    notes = {}
    for name in model.model_fields:
        owners = [each for each in model.__mro__ if name in getattr(each, "model_fields", ()) and each is not BaseModel]
        keys = (f"{vars(each).get('kind', each.__name__)}.{name}" for each in owners)
        # An extension's parameter may share its name with one of ours, and mean something else.
        usual = written.get(name, "") if owners[-1].__module__.startswith("methodologies.") else ""
        notes[name] = next((written[key] for key in keys if key in written), "") or docstrings.get(name) or usual
    return notes
