"""Cells to typed values. Nothing is guessed: a spelling that could mean two things is asked about."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, Final, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from methodologies.data.arrays import first_rows
from methodologies.data.columns import Column, Kind
from methodologies.data.identifiers.codes import whole_cusips, whole_sedol
from methodologies.data.reading import names
from methodologies.data.reading.dates import dates
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.numbers import numbers, plain_numbers
from methodologies.data.reading.state import Reading

DAY: Final = "datetime64[s]"
_SPACE = " \t\r\n\xa0\u200b\ufeff\u200e\u200f\u202f\u3000"
_TIME = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)"
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "sim", "verdadeiro", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "não", "falso", "falsch", "faux"), False),
}
_NO_VALUE = ("na", "n/a", "#n/a", "n.a.", "n/d", "nan", "nat", "null", "none", "\\n", "-", "--", "\u2013", "\u2014")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_CODES: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("domicile", "listing_country", "country"), names.country_code),
    "currency": names.currency_code,
    "exchange": names.exchange_code,
    "gics": names.gics_code,
    "isin": str.upper,
    "sedol": whole_sedol,
}


class Parsed(NamedTuple):
    values: "pd.Series[Any]"
    blank: NDArray[np.bool_]
    invalid: NDArray[np.bool_]


def parse(cells: "pd.Series[Any]", column: Column, reading: Reading) -> Parsed:
    """Typed values with the cells that were empty and those that are not what the column expects."""
    if column.kind is Kind.NUMBER and (values := _ready_numbers(cells, column, reading)) is not None:
        blank = values.isna().to_numpy()
        return Parsed(values, blank, ~blank & ~_in_range(values, column))
    codes, text = distinct(cells)
    if (column.kind is not Kind.TEXT or column.pattern) and text.str.contains("[\uff01-\uff5e]").any():
        text = text.map(lambda cell: cell.translate(_FULL_WIDTH))
    if column.kind is not Kind.TEXT or ((column.optional or column.blank) and (column.pattern or column.choices)):
        marked = text.str.lower().isin(_NO_VALUE)
        if marked.any() and (column.optional or column.blank):
            reading.warn(f"{column.name} is {text[marked].iloc[0]!r}, which is read as blank.", text.index[marked][:1])
            text = text.mask(marked, "")
    typed, valid = _PARSERS[column.kind](text, column, reading)
    empty = (text == "").to_numpy()
    return Parsed(pd.Series(typed.array.take(codes), cells.index, copy=False), empty[codes], (~empty & ~valid)[codes])


def distinct(cells: "pd.Series[Any]") -> tuple[NDArray[np.intp], "pd.Series[str]"]:
    """Each cell's place among the distinct cells, and those as trimmed text, indexed by the first row with each."""
    codes, found = pd.factorize(cells, use_na_sentinel=False)
    return codes, _as_text(pd.Series(found)).set_axis(cells.index[first_rows(codes, len(found))])


def _ready_numbers(cells: "pd.Series[Any]", column: Column, reading: Reading) -> "pd.Series[float] | None":
    if isinstance(cells.dtype, pd.StringDtype):
        return plain_numbers(cells, column, reading)
    if types.is_bool_dtype(cells):
        return None
    if types.is_numeric_dtype(cells) or types.infer_dtype(cells) in ("decimal", "floating", "mixed-integer-float"):
        return cells.astype("float64")
    return None


def _as_text(cells: "pd.Series[Any]") -> "pd.Series[str]":
    if isinstance(cells.dtype, pd.StringDtype):
        text = cells.fillna("").astype("str")
    else:
        text = pd.Series([_spell(cell) for cell in cells], dtype="str")
    # ="007" is how exports keep a spreadsheet from dropping the zeros.
    return text.str.strip(_SPACE).str.replace(r'^="([^"]*)"$', r"\1", regex=True)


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


def _numbers(text: "pd.Series[str]", column: Column, reading: Reading) -> _Typed:
    values = numbers(text, column, reading)
    return values, _in_range(values, column)


def _dates(text: "pd.Series[str]", column: Column, reading: Reading) -> _Typed:
    values = pd.Series(np.array(dates(text, column.name, reading), dtype="datetime64[D]").astype(DAY))
    return values, values.notna().to_numpy()


def _times(text: "pd.Series[str]", column: Column, reading: Reading) -> _Typed:
    values = pd.to_datetime(text.where(text.str.fullmatch(_TIME)), format="ISO8601", utc=True, errors="coerce")
    return values.dt.as_unit("us"), values.notna().to_numpy()


def _flags(text: "pd.Series[str]", column: Column, reading: Reading) -> _Typed:
    values = text.str.lower().map(_FLAGS).astype("boolean")
    return values, values.notna().to_numpy()


def _texts(text: "pd.Series[str]", column: Column, reading: Reading) -> _Typed:
    if column.choices:
        spelt = {choice.replace("_", ""): choice for choice in column.choices}
        text = _each(text, lambda cell: spelt.get(column_name(cell).replace("_", ""), cell))
        return text, text.isin(column.choices).to_numpy()
    if column.pattern:
        # Programs that hold a code as a number write 45103010.0, or 45,103,010.
        text = text.str.replace(r"^([0-9]+)[.,]0{1,2}$", r"\1", regex=True)
        if column.name in ("gics", "code"):
            text = _each(text, _digits)
        if column.name == "cusip":
            text = pd.Series(whole_cusips(text.tolist()), text.index, dtype="str")
        text = _each(text, _CODES[column.name]) if column.name in _CODES else text
        return text, text.str.fullmatch(column.pattern).to_numpy(dtype=bool)
    # Control characters cannot be stored, and would break the rows of a client's file.
    text = text.str.replace("[\t\r\n\xa0]+", " ", regex=True).str.normalize("NFC")
    return text, ~text.str.contains(r"[\x00-\x1f]").to_numpy(dtype=bool)


def _digits(code: str) -> str:
    """An exponent is undone only if it has kept every digit: 4.51E+07 has lost some."""
    if (found := re.fullmatch(r"(\d)\.(\d+)[eE]\+?(\d\d?)", code)) and len(found[2]) == int(found[3]):
        return found[1] + found[2]
    return re.sub(r"\D", "", code) if re.fullmatch(r"\d{1,3}([,. '\xa0\u202f]\d{3})+", code) else code


def _each(text: "pd.Series[str]", change: Callable[[str], str]) -> "pd.Series[str]":
    return pd.Series([change(cell) for cell in text.tolist()], text.index, dtype="str")


_PARSERS = {Kind.NUMBER: _numbers, Kind.DATE: _dates, Kind.TIME: _times, Kind.FLAG: _flags, Kind.TEXT: _texts}
