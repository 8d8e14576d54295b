"""An untyped table to a valid dataset, or an error that names the file, the rows and the causes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.cells import parse
from methodologies.data.columns import Column, Dataset, Kind
from methodologies.errors import DataError
from methodologies.phrases import counted, did_you_mean, listing

_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class Table:
    """Valid rows. Beside the dataset's columns, `source` and `row` say where each came from."""

    dataset: Dataset
    source: str
    rows: pd.DataFrame
    warnings: list[str] = field(default_factory=list)


class _Problems:
    def __init__(self, source: str) -> None:
        self.source = source
        self.shown: list[tuple[int, str]] = []
        self.count = 0

    def add(self, rows: "pd.Index[int]", causes: list[str]) -> None:
        self.count += len(rows)
        self.shown += zip(rows, causes, strict=False)

    def raise_any(self) -> None:
        if not self.count:
            return
        lines = [f"{self.source}, row {row}: {cause}." for row, cause in sorted(self.shown)[:_PROBLEMS_SHOWN]]
        if self.count > len(lines):
            lines.append(f"{self.source}: {counted(self.count - len(lines), 'more problem')}.")
        raise DataError("\n".join(lines))


def validate(dataset: Dataset, raw: pd.DataFrame, source: str) -> Table:
    """`raw` is indexed by row number."""
    warnings = _check_header(dataset, raw, source)
    if titles := raw.attrs.get("title_rows"):
        warnings.append(f"{source}: row {listing(map(str, titles), most=5)}, above the header, is not read.")
    problems = _Problems(source)
    rows = pd.DataFrame({column.name: _typed(raw, column, problems) for column in dataset.columns}, index=raw.index)
    problems.raise_any()
    warned = rows.index[:0]
    for check in dataset.checks:
        broken = rows.index[check.broken(rows)]
        if not check.warns:
            problems.add(broken, [check.cause] * _PROBLEMS_SHOWN)
        elif len(broken):
            warnings.append(f"{source}, row {listing(map(str, broken), most=_PROBLEMS_SHOWN)}: {check.cause}.")
            warned = warned.union(broken)
    rows, repeated = _without_repeats(dataset, rows, problems)
    repeated = repeated.difference(warned)
    problems.raise_any()
    if len(repeated):
        fate = "all are counted" if dataset.repeats else "each is counted once"
        numbers = listing(map(str, repeated), most=5)
        warnings.append(f"{source}: the same row stands earlier in the file for row {numbers}; {fate}.")
    origin = pd.Categorical.from_codes(np.zeros(len(rows), dtype=np.int8), pd.Index([source]))
    rows = rows.assign(source=origin, row=rows.index.to_numpy(np.int64)).reset_index(drop=True)
    return Table(dataset, source, rows, warnings)


def _check_header(dataset: Dataset, raw: pd.DataFrame, source: str) -> list[str]:
    where = f"{source}, row {raw.attrs['header_row']}" if "header_row" in raw.attrs else source
    found = [str(name) for name in raw.columns]
    if twice := [name for name in dataset.names if found.count(name) > 1]:
        raise DataError(f"{where}: the column {listing(twice)} appears more than once.")
    if missing := [column.name for column in dataset.columns if not column.optional and column.name not in found]:
        has = listing((name[:40] or "(unnamed)" for name in found), most=12) or "none"
        raise DataError(f"{where}: no column {listing(missing, 'or')}, which {dataset.name} needs. It has {has}.")
    absent = [name for name in dataset.names if name not in found]
    return [
        f"{source}: the column {name or '(unnamed)'} is not part of {dataset.name} and is not used."
        + did_you_mean(name, absent)
        for name in dict.fromkeys(found)
        if name not in dataset.names
    ]


def _typed(raw: pd.DataFrame, column: Column, problems: _Problems) -> "pd.Series[Any]":
    cells = raw[column.name] if column.name in raw else pd.Series(np.nan, index=raw.index)
    values, blank, invalid = parse(cells, column)
    wrong = cells[invalid]
    problems.add(wrong.index, [_cause(cell, column) for cell in wrong.iloc[:_PROBLEMS_SHOWN]])
    if not (column.optional or column.blank):
        problems.add(raw.index[blank], [f"{column.name} is blank; expected {column.expected}"] * _PROBLEMS_SHOWN)
    return values if column.default is None else values.mask(blank, column.default)


def _cause(cell: object, column: Column) -> str:
    text = str(cell)[:60]
    hint = ""
    if column.kind is Kind.NUMBER and ("," in text or text.count(".") > 1):
        hint = ", with a decimal point and no thousands marks"
    return f"{column.name} is {text!r}; expected {column.expected}{hint}"


def _without_repeats(dataset: Dataset, rows: pd.DataFrame, problems: _Problems) -> tuple[pd.DataFrame, "pd.Index[int]"]:
    """Exact repeats are returned by row number. Two different rows for one key are a problem."""
    sharing = rows[rows.duplicated(dataset.key, keep=False)]
    repeated = sharing.index[sharing.duplicated()]
    if dataset.repeats:
        return rows, repeated
    distinct = sharing.drop(repeated)
    groups = distinct.assign(first=distinct.index).groupby(dataset.key, dropna=False)
    first = groups["first"].transform("min")
    clashes = first[first != first.index]
    causes = [f"differs from row {row}, which has the same {listing(dataset.key)}" for row in clashes[:_PROBLEMS_SHOWN]]
    problems.add(clashes.index, causes)
    return (rows.drop(repeated) if len(repeated) else rows), repeated
