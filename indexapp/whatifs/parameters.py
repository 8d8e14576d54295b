"""A form for any pydantic model, as a tree of inputs. Pydantic does all the validating.

An input's name is its path: `p.limits.2.revenue_from`. A part that repeats or may be absent has a hidden input that
lists its rows, so that the `add` and `drop` buttons need no script.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from indexapp.whatifs.guide import notes_of
from indexapp.whatifs.shapes import Shape, label_of, shape_of
from indexapp.whatifs.wording import choice_name
from methodologies import DefinitionError
from methodologies.host import parse_yaml, require_bounded

_ABSENT: Any = object()
_MOST_ROWS, _MOST_YAML = 300, 65536
_NAME_MEASURES = ("measure", "size", "score", "by", "rank_by", "first_by", "group_by", "split_by", "shortlist_by", "of")


@dataclass
class Node:
    """A box with `text`, a group whose `children` are its fields, or a repeating part whose `children` are its rows."""

    name: str
    key: str
    label: str
    shape: Shape
    required: bool = True
    note: str = ""
    text: str = ""
    children: list["Node"] = field(default_factory=list)
    entry_name: "Node | None" = None
    """For a row of a map, the box with its key."""
    errors: list[str] = field(default_factory=list)
    titles: Mapping[str, str] = field(default_factory=dict)
    """For a box that names earlier measures, their titles by id."""

    @property
    def repeats(self) -> bool:
        return self.shape.kind in ("rows", "map") or (self.shape.kind == "group" and self.shape.optional)

    @property
    def can_add(self) -> bool:
        return self.shape.kind != "group" or not self.children

    @property
    def rows(self) -> str:
        return ",".join(child.key for child in self.children)

    @property
    def options(self) -> dict[str, str]:
        """The name of each value that a choice, or a list of choices, may hold."""
        shape = shape_of(self.shape.inner) if self.shape.kind == "list" else self.shape
        return {value: choice_name(self.key, value) for value in shape.choices} | dict(self.titles)

    def _chosen(self, text: str) -> str:
        """A choice may be given by its value or by its name."""
        named = (value for value, name in self.options.items() if name.casefold() == text.casefold())
        return text if text in self.options else next(named, text)

    @property
    def on_lines(self) -> bool:
        return self.shape.kind == "list" and shape_of(self.shape.inner).is_free_text

    @property
    def is_long(self) -> bool:
        prose = self.shape.kind == "text" and (self.key == "assumption" or "\n" in self.text or len(self.text) > 90)
        return prose or self.on_lines or self.shape.kind == "yaml"

    def walk(self) -> Iterator["Node"]:
        yield self
        for node in filter(None, (self.entry_name, *self.children)):
            yield from node.walk()

    def value(self) -> Any:
        """What pydantic is given. A blank box is absent, so that its default applies or it is reported as missing."""
        kind, text = self.shape.kind, self.text.strip()
        if self.repeats:
            return self._rows_value()
        if kind == "group":
            return {child.key: value for child in self.children if (value := child.value()) is not _ABSENT}
        if not text:
            blank = [] if kind == "list" else "" if kind == "text" and not self.required else _ABSENT
            return None if self.shape.optional else blank
        if kind == "list":
            parts = re.split("\n" if self.on_lines else "[,\n]", text)
            return [self._chosen(part.strip()) for part in parts if part.strip()]
        if kind == "yaml":
            try:
                require_bounded(text, self.label, _MOST_YAML)
                return parse_yaml(text, self.label)
            except DefinitionError as error:
                self.errors.append(str(error))
        return self._chosen(text)

    def _rows_value(self) -> Any:
        values = [None if (value := child.value()) is _ABSENT else value for child in self.children]
        if self.shape.optional and not values:
            return None
        if self.shape.kind != "map":
            return values if self.shape.kind == "rows" else values[0]
        entries = {}
        for child, value in zip(self.children, values, strict=True):
            assert child.entry_name is not None
            if not (name := child.entry_name.text.strip()) or name in entries:
                child.entry_name.errors.append("This name is used twice." if name else "This needs a name.")
            else:
                entries[name] = value
        return entries

    def at(self, location: Sequence[int | str]) -> "Node":
        """The deepest node on the way to the place of one of pydantic's errors."""
        if self.shape.kind == "group" and self.repeats and self.children:
            return self.children[0].at(location)
        if location and location[0] == "[key]":
            return self.entry_name or self
        for place, child in enumerate(self.children if location else ()):
            key = child.entry_name.text.strip() if child.entry_name else place if self.repeats else child.key
            if key == location[0]:
                return child.at(location[1:])
        return self


class ParameterForm:
    """`posted` is what the browser sent; with None the form shows `initial`, a model's JSON dump, or the defaults.

    With `only`, it has just those of the model's fields.
    """

    def __init__(
        self,
        model: type[BaseModel],
        initial: Mapping[str, Any],
        posted: Mapping[str, Any] | None,
        only: Sequence[str] = (),
    ) -> None:
        self.model, self._posted, self._only = model, posted or {}, only
        self.is_stale = False
        self.root = self._filled(Node("p", "p", "", Shape("group", inner=model)), initial, posted is not None)

    def field(self, key: str) -> Node:
        return self.root.at([key])

    def offer_measures(self, titles: Mapping[str, str]) -> None:
        """A box for one measure becomes a choice among these. A box for several takes their titles as well as ids."""
        for node in self.root.walk():
            part = shape_of(node.shape.inner) if node.shape.kind == "list" else node.shape
            if node.key not in _NAME_MEASURES or part.kind != "text" or part.is_free_text:
                continue
            if node.shape.kind == "list":
                node.titles = {name: title for name, title in titles.items() if "," not in title}
            else:
                is_known = node.text in ("", *titles, *titles.values())
                node.titles = dict(titles) if is_known else {**titles, node.text: node.text}
                node.shape = replace(node.shape, kind="choice", choices=tuple(node.titles))

    def validated(self, **fixed: Any) -> Any:
        """The model, or None with each error at its node. `fixed` gives the fields that the form does not show."""
        try:
            found = self.model.model_validate(self.root.value() | fixed)
        except ValidationError as error:
            found = None
            # A list with one bad item is also reported as too short; that adds nothing.
            for problem in sorted(error.errors(), key=lambda each: each["type"] == "too_short"):
                node = self.root.at(problem["loc"])
                if problem["type"] != "too_short" or not any(each.errors for each in node.walk()):
                    node.errors.append(_sentence(problem, node))
        return None if self.has_errors else found

    @property
    def has_errors(self) -> bool:
        return any(node.errors for node in self.root.walk())

    def _filled(self, node: Node, value: Any, from_post: bool) -> Node:
        if node.repeats:
            node.children = list(self._rows(node, value, from_post))
        elif node.shape.kind == "group":
            notes = notes_of(node.shape.inner)
            for key, about in node.shape.inner.model_fields.items():
                if self._only and node.name == "p" and key not in self._only:
                    continue
                shape, required = shape_of(about.annotation, tuple(about.metadata)), about.is_required()
                default = None if required else to_jsonable_python(about.get_default(call_default_factory=True))
                child = Node(f"{node.name}.{key}", key, label_of(key), shape, required, notes.get(key, ""))
                node.children.append(self._filled(child, (value or {}).get(key, default), from_post))
        elif from_post:
            node.text = self._posted.get(node.name, "").replace("\r\n", "\n")
        else:
            node.text = _text(node, value)
        return node

    def _rows(self, node: Node, value: Any, from_post: bool) -> Iterator[Node]:
        kind = node.shape.kind
        shape = replace(node.shape, optional=False) if kind == "group" else shape_of(node.shape.inner)
        if from_post:
            keys = dict.fromkeys(re.findall(r"[0-9]{1,6}", self._posted.get(node.name, ""))[:_MOST_ROWS])
            rows = [(key, "", None, True) for key in keys if f"{node.name}.{key}" != self._posted.get("drop")]
            if self._posted.get("add") == node.name:
                rows.append((str(max(map(int, keys), default=-1) + 1), "", None, False))
        else:
            parts = [] if value is None else [value] if kind == "group" else value
            pairs = parts.items() if isinstance(parts, dict) else [("", part) for part in parts]
            rows = [(str(place), name, part, False) for place, (name, part) in enumerate(pairs)]
        for key, name, part, sent in rows[: 1 if kind == "group" else None]:
            row = self._filled(Node(f"{node.name}.{key}", key, "Value", shape), part, sent)
            if kind == "map":
                row.entry_name = self._filled(Node(f"{row.name}-name", "", "Name", Shape("text")), name, sent)
            yield row


def _text(node: Node, value: Any) -> str:
    if value is None:
        return ""
    if node.shape.kind == "yaml":
        return json.dumps(value, ensure_ascii=False)
    if node.shape.kind == "list":
        return ("\n" if node.on_lines else ", ").join(node.options.get(each) or _plain(each) for each in value)
    return _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _sentence(problem: Mapping[str, Any], node: Node) -> str:
    if problem["type"] in ("missing", "too_short") and not node.text.strip() and not node.children:
        return "This is required."
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "This should").rstrip(".")
    if problem["type"] == "string_pattern_mismatch" and "[a-z0-9]+(-" in cause:
        cause = "This should be lower-case words joined by hyphens"
    which = f" (got {problem['input']!r})" if node.shape.kind == "list" and isinstance(problem["input"], str) else ""
    return f"{cause[0].upper()}{cause[1:]}{which}."
