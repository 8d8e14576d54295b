"""Cells to typed values. Nothing is guessed: a spelling that could mean two things is refused."""

from decimal import Decimal
from typing import Any, Final, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from methodologies.data.columns import Column, Kind

DAY: Final = "datetime64[s]"
_SPACE = " \t\r\n\xa0\u200b\ufeff"
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_DATE = r"^([0-9]{4})(?:[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{2})([0-9]{2}))(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$"
_TIME = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)"
_FLAGS = {"true": True, "yes": True, "y": True, "1": True, "false": False, "no": False, "n": False, "0": False}
_EARLIEST, _LATEST = pd.Timestamp("1900-01-01"), pd.Timestamp("2199-12-31")


class Parsed(NamedTuple):
    values: "pd.Series[Any]"
    blank: NDArray[np.bool_]
    invalid: NDArray[np.bool_]


def parse(cells: "pd.Series[Any]", column: Column) -> Parsed:
    """Typed values with the cells that were empty and those that are not what the column expects."""
    if column.kind is Kind.NUMBER and types.is_numeric_dtype(cells) and not types.is_bool_dtype(cells):
        values = cells.astype("float64")
        blank = values.isna().to_numpy()
        return Parsed(values, blank, ~blank & ~_in_range(values, column))
    # Ids and dates repeat, so each distinct cell is parsed once.
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    text = _as_text(pd.Series(distinct))
    typed, valid = _PARSERS[column.kind](text, column)
    empty = (text == "").to_numpy()
    return Parsed(typed.take(codes).set_axis(cells.index), empty[codes], (~empty & ~valid)[codes])


def _as_text(cells: "pd.Series[Any]") -> "pd.Series[str]":
    if isinstance(cells.dtype, pd.StringDtype):
        return cells.fillna("").astype("str").str.strip(_SPACE)
    return pd.Series([_spell(cell) for cell in cells], dtype="str").str.strip(_SPACE)


def _spell(cell: Any) -> str:
    if types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, float | Decimal) and cell % 1 == 0:
        return str(int(cell))
    if isinstance(cell, pd.Timestamp) and cell.tzinfo is None and cell == cell.normalize():
        return str(cell.date())
    return str(cell)


def _in_range(values: "pd.Series[float]", column: Column) -> NDArray[np.bool_]:
    array = values.to_numpy()
    valid: NDArray[np.bool_] = np.isfinite(array)
    if column.at_least is not None:
        valid &= array >= column.at_least
    if column.above is not None:
        valid &= array > column.above
    if column.at_most is not None:
        valid &= array <= column.at_most
    return valid


_Typed = tuple["pd.Series[Any]", NDArray[np.bool_]]


def _numbers(text: "pd.Series[str]", column: Column) -> _Typed:
    if column.name.endswith("_pct"):
        text = text.str.removesuffix("%").str.strip(_SPACE)
    values = text.where(text.str.fullmatch(_NUMBER)).astype("float64")
    return values, _in_range(values, column)


def _dates(text: "pd.Series[str]", column: Column) -> _Typed:
    parts = text.str.replace(r"\+00:00$", "", regex=True).str.extract(_DATE).fillna("").astype("str")
    written = parts[0] + "-" + parts[1] + parts[3] + "-" + parts[2] + parts[4]
    values = pd.to_datetime(written, format="%Y-%m-%d", errors="coerce").astype(DAY)
    return values, values.between(_EARLIEST, _LATEST).to_numpy()


def _times(text: "pd.Series[str]", column: Column) -> _Typed:
    values = pd.to_datetime(text.where(text.str.fullmatch(_TIME)), format="ISO8601", utc=True, errors="coerce")
    return values.dt.as_unit("us"), values.notna().to_numpy()


def _flags(text: "pd.Series[str]", column: Column) -> _Typed:
    values = text.str.lower().map(_FLAGS).astype("boolean")
    return values, values.notna().to_numpy()


def _texts(text: "pd.Series[str]", column: Column) -> _Typed:
    if column.choices:
        text = text.str.lower().str.replace(r"[\s-]+", "_", regex=True)
        return text, text.isin(column.choices).to_numpy()
    if column.pattern:
        # Programs that hold a code as a number write 45103010.0.
        text = text.str.replace(r"^([0-9]+)\.0+$", r"\1", regex=True)
        return text, text.str.fullmatch(column.pattern).to_numpy(dtype=bool)
    # Control characters cannot be stored, and would break the rows of a client's file.
    text = text.str.replace("[\t\r\n\xa0]+", " ", regex=True).str.normalize("NFC")
    return text, ~text.str.contains(r"[\x00-\x1f]").to_numpy(dtype=bool)


_PARSERS = {Kind.NUMBER: _numbers, Kind.DATE: _dates, Kind.TIME: _times, Kind.FLAG: _flags, Kind.TEXT: _texts}
