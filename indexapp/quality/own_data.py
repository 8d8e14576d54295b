"""A security's rows in the committee's own measures and in the datasets of extensions, as tables for its page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.schemas import has_model
from indexapp.quality.facts import records
from methodologies import DataError
from methodologies.host import Column, Kind, capitalised, datasets_of

_IDS = ("security_id", "company_id")


class Cell(NamedTuple):
    text: str
    is_number: bool


@dataclass(frozen=True)
class OwnTable:
    """Each of the `rows` has its `cells`. `fault` says why stored rows cannot be shown."""

    title: str
    header: list[Cell] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    fault: str = ""


def tables_of(line: Mapping[str, Any], import_ids: Sequence[int]) -> list[OwnTable]:
    """One for each such dataset that is loaded, and is about securities or companies."""
    own = {name: each for name, each in datasets_of().items() if name == "company_measures" or not has_model(name)}
    files = ImportFile.objects.filter(dataset__in=own, data_import__in=import_ids)
    loaded, tables = set(files.values_list("dataset", flat=True)), []
    for name, dataset in own.items():
        if name not in loaded or not (subject := {key: line[key] for key in _IDS if key in dataset.names}):
            continue
        columns = [column for column in dataset.columns if column.name not in _IDS]
        header = [Cell(_label(column), column.kind is Kind.NUMBER) for column in columns]
        try:
            found = records(name, import_ids, **subject)
        except DataError as error:
            tables.append(OwnTable(dataset.title, fault=str(error)))
            continue
        rows = [row | {"cells": [_cell(column, row[column.name]) for column in columns]} for row in found]
        tables.append(OwnTable(dataset.title, header, rows))
    return tables


def _label(column: Column) -> str:
    return "From" if column.name == "date" else capitalised(column.name.replace("_pct", ", %").replace("_", " "))


def _cell(column: Column, value: Any) -> Cell:
    """A figure keeps its digits, because nothing says what it measures."""
    if value is None or value == "":
        text = "\N{EN DASH}"
    elif column.kind is Kind.FLAG:
        text = "Yes" if value else "No"
    else:
        text = f"{value:,.12g}" if column.kind is Kind.NUMBER else str(value)
    return Cell(text, column.kind is Kind.NUMBER)
