"""An untyped table to a valid dataset, or an error that names the file, the rows and the causes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.cells import distinct, parse
from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.currency_units import restate_as_stated
from methodologies.data.doubtful_actions import without_repeats
from methodologies.data.identifiers.codes import CODES, is_damaged
from methodologies.data.reading import limits
from methodologies.data.reading.headers import resembles
from methodologies.data.reading.state import PROBLEMS_KEPT, Problem, Reading, place, row_numbers
from methodologies.data.schemas import CLOSES
from methodologies.errors import DataError
from methodologies.phrases import listing

_NAMING = ("ticker", "identifier", "security_id", "company_id")
_Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """Valid rows. Beside the dataset's columns, `source` and `row` say where each came from."""

    dataset: Dataset
    source: str
    rows: pd.DataFrame
    warnings: list[str] = field(default_factory=list)
    distinct: dict[str, int] = field(default_factory=dict)
    """How many values each column of the key has."""


def validate(dataset: Dataset, raw: pd.DataFrame, source: str) -> Table:
    """`raw` is indexed by row number, and its columns have the dataset's names."""
    reading = Reading(source, **{name: value for name, value in raw.attrs.items() if name in _FROM_FILE})
    _check_header(dataset, raw, reading)
    return checked(dataset, raw, reading, as_given=True)


_FROM_FILE = ("warnings", "decimal_marks", "point_by_default", "from_1904")


def checked(dataset: Dataset, raw: pd.DataFrame, reading: Reading, *, as_given: bool = False) -> Table:
    """As `validate`, for a table whose header is settled. Several rows may have one number.

    A repeated corporate action is asked about, unless the rows are a program's or a record's and so count `as_given`.
    """
    if dataset.name == "securities":
        refuse_damaged(raw, reading)
    rows = pd.DataFrame({column.name: typed(raw, column, reading).array for column in dataset.columns}, copy=False)
    reading.require_no_problems()
    restate_as_stated(rows, raw, reading)
    numbers = raw.index
    if dataset.repeats and not as_given and not (kept := without_repeats(rows, numbers, reading)).all():
        rows, numbers = rows[kept].reset_index(drop=True), numbers[kept]
    warned = np.zeros(len(rows), dtype=bool)
    for check in dataset.checks:
        broken = check.broken(rows).to_numpy(dtype=bool)
        if not check.warns:
            _report(reading, numbers[broken], [check.cause] * PROBLEMS_KEPT)
        elif broken.any():
            reading.warnings.append(f"{reading.name}, {row_numbers(numbers[broken], most=10)}: {check.cause}.")
            warned |= broken
    sharing, distinct = _sharing_a_key(rows, dataset.key)
    if dataset.name in CLOSES:
        limits.check_price_cells(reading.name, distinct["date"], distinct["security_id"], len(rows))
    repeated = _repeats(dataset, rows, sharing, numbers, reading)
    reading.require_no_problems()
    if (repeated & ~warned).any() and (as_given or not dataset.repeats):
        fate = "all are counted" if dataset.repeats else "each is counted once"
        reading.warn(f"the same row stands earlier in the file for {row_numbers(numbers[repeated & ~warned])}; {fate}.")
    rows = with_origin(rows, reading.name, numbers)
    if repeated.any() and not dataset.repeats:
        rows = rows[~repeated].reset_index(drop=True)
    return Table(dataset, reading.name, rows, reading.warnings, distinct)


def refuse_damaged(raw: pd.DataFrame, reading: Reading) -> None:
    """A code that a spreadsheet made a number of is lost, and the rest of its column may be too."""
    for name in (each for each in (*CODES, "identifier") if each in raw):
        text = distinct(raw[name])[1]
        if len(damaged := text[[is_damaged(each) and (name in CODES or "+" in each) for each in text.tolist()]]):
            given = {key: answer for key, (_, answer) in reading.asked.items()} | reading.answers
            key = next((key for key in given if key[:7] == "column." and given[key] == name), f"column.{name}")
            cure = f"Download the file again, or leave the column out with the option {key}=ignore"
            problems = [
                Problem(row, name, cell[:60], "a code", f"{name} is {cell[:20]!r}, which a spreadsheet damaged. {cure}")
                for row, cell in zip(damaged.index, damaged, strict=True)
            ]
            reading.add_problems(len(problems), problems)
            reading.require_no_problems()


def with_origin(rows: pd.DataFrame, source: str, numbers: Any) -> pd.DataFrame:
    origin = pd.Categorical.from_codes(np.zeros(len(rows), dtype=np.int8), pd.Index([source]))
    return rows.assign(source=origin, row=np.asarray(numbers, dtype=np.int64))


def _cause(column: Column, cell: str) -> str:
    cause = f"{column.name} is {cell!r}; expected {column.expected}"
    if column.kind is Kind.DATE and re.search(r"\d:\d\d ?(Z|UTC|\+00:?00)$", cell):
        return f"{cause}. A time in UTC may lie in another day at the exchange, so save the dates in its time zone"
    if column.name == "ratio" and re.fullmatch(r"[\d.]+ ?([:/]|-?for-?) ?[\d.]+", cell):
        return f"{cause}. Sources put such terms in either order, so write new shares for one old: 1.5 for 3-for-2"
    return cause


def typed(raw: pd.DataFrame, column: Column, reading: Reading) -> "pd.Series[Any]":
    """One column's values. Its problems are added to the reading's."""
    if column.name not in raw:
        nothing = parse(pd.Series([np.nan]), column, reading).values
        nothing = nothing if column.default is None else nothing.mask(np.array([True]), column.default)
        return pd.Series(nothing.array.take(np.zeros(len(raw), dtype=np.intp)), raw.index, copy=False)
    cells, name, expected = raw[column.name], column.name, column.expected
    values, blank, invalid = parse(cells, column, reading)
    wrong = np.flatnonzero(invalid)[:PROBLEMS_KEPT]
    # One row of a wide table is about many securities, so the cell's own is named here.
    whose = next((raw[each].iloc[wrong] for each in _NAMING if each in raw), [""] * len(wrong))
    found = zip(raw.index[wrong], (str(cell)[:60] for cell in cells.iloc[wrong]), whose, strict=True)
    reading.add_problems(
        int(invalid.sum()),
        (
            Problem(int(row), name, cell, expected, _cause(column, cell), _named(security))
            for row, cell, security in found
        ),
    )
    if not (column.optional or column.blank):
        cause, rows = f"{name} is blank; expected {expected}", raw.index[blank]
        reading.add_problems(len(rows), (Problem(int(row), name, "", expected, cause) for row in rows[:PROBLEMS_KEPT]))
    return values if column.default is None else values.mask(blank, column.default)


def _named(security: object) -> str:
    return security.strip()[:40] if isinstance(security, str) and security.isprintable() else ""


def _report(reading: Reading, rows: "pd.Index[int]", causes: Iterable[str]) -> None:
    problems = (Problem(int(row), "", "", "", cause) for row, cause in zip(rows, causes, strict=False))
    reading.add_problems(len(rows), problems)


def _check_header(dataset: Dataset, raw: pd.DataFrame, reading: Reading) -> None:
    where = place(reading.name, raw.attrs.get("header_row"))
    found = [str(name) for name in raw.columns]
    if twice := [name for name in dataset.names if found.count(name) > 1]:
        raise DataError(f"{where}: the column {listing(twice)} appears more than once.")
    if missing := [column.name for column in dataset.columns if not column.optional and column.name not in found]:
        raise DataError(f"{where}: {lacks(dataset, missing, found)}")
    absent = [name for name in dataset.names if name not in found]
    for name in dict.fromkeys(name for name in found if name not in dataset.names):
        if meant := [each for each in absent if resembles(name, each)]:
            raise DataError(f"{where}: the column {name} may be {listing(meant, 'or')}. Rename it or remove it.")
        reading.warn(f"the column {name or '(unnamed)'} is not part of {dataset.name} and is not used.")


def lacks(dataset: Dataset, missing: Iterable[str], found: Iterable[str]) -> str:
    has = listing((name[:40] or "(unnamed)" for name in found), most=12) or "none"
    return f"no column {listing(missing, 'or')}, which {dataset.name} needs. It has {has}."


def _repeats(
    dataset: Dataset, rows: pd.DataFrame, positions: NDArray[np.intp], numbers: "pd.Index[int]", reading: Reading
) -> _Mask:
    """Marks exact repeats. Two different rows for one key are a problem."""
    repeated = np.zeros(len(rows), dtype=bool)
    sharing = rows.iloc[positions]
    if sharing.empty:
        return repeated
    repeated[sharing.index[sharing.duplicated()]] = True
    if not dataset.repeats:
        others = sharing[~repeated[sharing.index]]
        first = others.assign(first=others.index).groupby(dataset.key, dropna=False)["first"].transform("min")
        clashes, same = first[first != first.index], listing(dataset.key)
        causes = (f"differs from row {numbers[at]}, which has the same {same}" for at in clashes.iloc[:PROBLEMS_KEPT])
        _report(reading, numbers[clashes.index], causes)
    return repeated


def _sharing_a_key(rows: pd.DataFrame, key: list[str]) -> tuple[NDArray[np.intp], dict[str, int]]:
    """The positions of rows that may share their key, and how many values each column of the key has.

    Sorting takes far less memory than a table of every key.
    """
    combined, distinct = np.zeros(len(rows), dtype=np.int64), {}
    for name in key:
        codes, found = pd.factorize(rows[name], use_na_sentinel=False)
        distinct[name] = len(found)
        combined *= len(found)
        combined += codes
    ordered = np.sort(combined)
    return np.flatnonzero(np.isin(combined, ordered[1:][ordered[1:] == ordered[:-1]])), distinct
