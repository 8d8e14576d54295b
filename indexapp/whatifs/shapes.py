"""What a form needs to know of a pydantic type."""

import ast
import inspect
import re
import textwrap
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from indexapp.whatifs.wording import choice_name
from indexapp.whatifs.wording import label_of as label_of

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


@dataclass(frozen=True)
class Shape:
    """`inner` is the model of a group, or the type of the parts of rows, a map or a list.

    A `list` holds plain values and is typed in one box. A type that fits no other kind is entered as `yaml`.
    """

    kind: Literal["group", "rows", "map", "list", "choice", "number", "date", "text", "yaml"]
    optional: bool = False
    inner: Any = None
    choices: tuple[str, ...] = ()
    limits: tuple[Any, ...] = ()

    @property
    def is_free_text(self) -> bool:
        return self.kind == "text" and not any(getattr(limit, "pattern", None) for limit in self.limits)

    @property
    def hint(self) -> str:
        if self.kind == "list":
            part = shape_of(self.inner)
            any_of = f" Any of {', '.join(choice_name('', each) for each in part.choices)}." if part.choices else ""
            return ("One on each line." if part.is_free_text else "Separated by commas.") + any_of
        bounds = [
            f"{words} {getattr(limit, name):g}"
            for limit in self.limits
            for name, words in _BOUNDS.items()
            if isinstance(getattr(limit, name, None), int | float)
        ]
        return "As YAML." if self.kind == "yaml" else f"{', '.join(bounds).capitalize()}." if bounds else ""


def shape_of(annotation: Any, limits: tuple[Any, ...] = (), optional: bool = False) -> Shape:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        more = [each for note in parts[1:] for each in getattr(note, "metadata", [note])]
        return shape_of(parts[0], (*limits, *more), optional)
    if origin in (Union, UnionType):
        others = [part for part in parts if part is not NoneType]
        return shape_of(others[0], limits, True) if len(others) == 1 else Shape("yaml", NoneType in parts)
    if origin is dict:
        return Shape("map", optional, parts[1])
    if origin is list or (origin is tuple and parts[1:] == (...,)):
        plain = shape_of(parts[0]).kind in ("choice", "number", "date", "text")
        return Shape("list" if plain else "rows", optional, parts[0])
    if origin is Literal and all(isinstance(part, str) for part in parts):
        return Shape("choice", optional, choices=parts)
    if annotation is bool:
        return Shape("choice", optional, choices=("yes", "no"))
    if origin is None and isinstance(annotation, type):
        if issubclass(annotation, BaseModel):
            return Shape("group", optional, annotation)
        if issubclass(annotation, Enum):
            return Shape("choice", optional, choices=tuple(str(member.value) for member in annotation))
    if annotation in (int, float):
        return Shape("number", optional, limits=limits)
    return Shape("date" if annotation is date else "text" if annotation is str else "yaml", optional, limits=limits)


@cache
def field_notes(model: type[BaseModel]) -> dict[str, str]:
    """The docstring under each field, which Python itself does not keep."""
    notes = {}
    for owner in reversed([each for each in model.__mro__ if issubclass(each, BaseModel) and each is not BaseModel]):
        match ast.parse(textwrap.dedent(inspect.getsource(owner))).body:
            case [ast.ClassDef(body=body)]:
                for pair in pairwise(body):
                    match pair:
                        case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(note))):
                            notes[name] = plain_note(note)
    return notes


def plain_note(docstring: str | None) -> str:
    """For an analyst: parameters go by their labels, and what it says of Python objects is left out."""
    paragraphs = (each for each in (docstring or "").split("\n\n") if not re.search(r"attrs\[|sheet\.", each))
    text = " ".join(" ".join(paragraphs).split())
    return re.sub(r"`([^`]+)`", lambda found: f"“{_quoted_name(found[1])}”", text)


def _quoted_name(name: str) -> str:
    return label_of(name).removesuffix(" (%)").strip() if name.isidentifier() else name
