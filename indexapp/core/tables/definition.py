from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Column:
    """`show` turns a value that is present into a cell; an export has the value itself. `below` is a second line."""

    key: str
    label: str
    show: Callable[[Any], str] = str
    numeric: bool = False
    search: bool = False
    link: Callable[[Row], str] | None = None
    below: str = ""
    wide: bool = False
    export_only: bool = False


@dataclass(frozen=True)
class Filter:
    """Offers the values that the rows have."""

    key: str
    label: str
    show: Callable[[Any], str] = str


@dataclass(frozen=True)
class Table:
    """`name` names the export, `noun` is singular and plural, and `sort` is a key, descending after a minus."""

    name: str
    noun: tuple[str, str]
    columns: tuple[Column, ...]
    sort: str
    filters: tuple[Filter, ...] = ()
    also: tuple[str, ...] = ()
    """Keys that links need and no column shows."""

    @property
    def keys(self) -> list[str]:
        keys = [key for column in self.columns for key in (column.key, column.below) if key]
        return list(dict.fromkeys([*keys, *(each.key for each in self.filters), *self.also]))

    @property
    def searched(self) -> list[str]:
        return [key for column in self.columns if column.search for key in (column.key, column.below) if key]
