"""Numbers in any common spelling. One that could mean two things, such as 1.234, is asked about."""

import re
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from methodologies.data.columns import Column
from methodologies.data.reading.state import Question, Reading

_GAP = "[ '\xa0\u202f\u2009\u2019]"
_EITHER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_COUNTS = ("shares", "volume")
_MARKS = {"point": ".", "comma": ","}


def _spelling(decimal: str, thousands: str) -> str:
    groups = "|".join(rf"[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+" for mark in (f"[{thousands}]", _GAP))
    lakhs = rf"[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"
    return rf"[+-]?(?:(?:[0-9]+|{groups}|{lakhs})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def _fits(text: "pd.Series[str]") -> dict[str, NDArray[np.bool_]]:
    return {mark: text.str.fullmatch(pattern).to_numpy(dtype=bool) for mark, pattern in _SPELLINGS.items()}


def decimal_marks(text: "pd.Series[str]") -> set[str]:
    """The marks that some cell can only be read with."""
    fits = _fits(text.str.strip(" %"))
    return {mark for mark, other in (".,", ",.") if (fits[mark] & ~fits[other]).any()}


def plain_numbers(cells: "pd.Series[Any]", column: Column, reading: Reading) -> "pd.Series[float] | None":
    """The quick way, for a column written as programs write. None if any cell needs a closer look."""
    text = pa.chunked_array(pa.array(cells))
    try:
        blank = pa.scalar(None, text.type)
        values = [pc.cast(pc.if_else(pc.equal(part, ""), blank, part), pa.float64()) for part in text.chunks]
    except pa.ArrowInvalid:
        return None
    certain = reading.point_by_default and column.name not in _COUNTS and "," not in reading.decimal_marks
    certain = certain or reading.decimal_marks == {"."}
    if reading.answers.get("decimal") == "comma" and cells.str.contains(".", regex=False).any():
        return None
    if (not certain or "decimal" in reading.answers) and cells.str.fullmatch(_EITHER).any():
        return None
    array = pa.chunked_array(values, pa.float64())
    if pc.any(pc.is_nan(array)).as_py():
        return None
    return pd.Series(array.to_numpy(), cells.index, copy=False)


def numbers(text: "pd.Series[str]", column: Column, reading: Reading) -> "pd.Series[float]":
    """Missing where a cell is no number. `text` is indexed by the first row that has it."""
    percent = text.str.endswith("%").to_numpy(dtype=bool) & (column.at_most in (1, 100) or column.name.endswith("_pct"))
    text = text.mask(percent, text.str.removesuffix("%")).str.replace("\u2212", "-")
    if column.at_most is None:
        text = text.str.replace("^(-?)(?:US\\$|R\\$|[$€£¥₩])[ \xa0]?|[ \xa0]?€$", r"\1", regex=True)
    text = text.str.strip(" \xa0\u202f").str.replace(r"^\((.+)\)$", r"-\1", regex=True)
    fits = _fits(text)
    either = text.str.fullmatch(_EITHER).to_numpy(dtype=bool)
    mark = _decimal_mark(text, fits, either, column, reading)
    digits = text.where(fits[mark]).str.replace("," if mark == "." else ".", "").str.replace(_GAP, "", regex=True)
    digits = digits.str.replace(",", ".")
    if column.at_most == 1 and percent.any():
        # In decimal, so that 57% is the very number that 0.57 is.
        scaled = [str(Decimal(each).scaleb(-2)) if isinstance(each, str) else None for each in digits[percent]]
        digits[percent] = pd.array(scaled, dtype="str")
    return digits.astype("float64")


def _despite_option(mark: str, proof: "pd.Series[str]", column: Column, reading: Reading) -> str:
    """The mark with which alone the cells in `proof` can be read. An option that says otherwise is reported."""
    if (given := reading.heed("decimal")) and _MARKS[given] != mark:
        name = "point" if mark == "." else "comma"
        said = f"{column.name} is {proof.iloc[0]!r}, so it is read with a decimal {name}"
        reading.warn(f"{said}, although the option decimal is {given}.", proof.index[:1])
    return mark


def _decimal_mark(
    text: "pd.Series[str]",
    fits: dict[str, NDArray[np.bool_]],
    either: NDArray[np.bool_],
    column: Column,
    reading: Reading,
) -> str:
    """The column's own cells decide, then its range, then the answer, then the rest of the file."""
    points, commas = (fits["."] & ~fits[","]).sum(), (fits[","] & ~fits["."]).sum()
    if points or commas:
        mark, other = ".," if points >= commas else ",."
        return _despite_option(mark, text[fits[mark] & ~fits[other]], column, reading)
    if not either.any():
        return "."
    row, example = int(text.index[either][0]), text[either].iloc[0]
    written = "," if "," in example else "."
    # Nobody writes a ratio of thousands with a point.
    if column.at_most is not None or (re.search("(?i)ratio|split|awf", column.name) and written == "."):
        return _despite_option(written, text[either], column, reading)
    evident = next(iter(reading.decimal_marks)) if len(reading.decimal_marks) == 1 else None
    if evident is None and written == "." and reading.point_by_default and column.name not in _COUNTS:
        evident = "."
    if evident and "decimal" not in reading.answers:
        return evident
    small, large = example.replace(",", "."), example.replace(written, "")
    choices = {
        name: f"Decimal {name}: {example} is {small if mark == written else large}" for name, mark in _MARKS.items()
    }
    question = f"{column.name} is {example!r}, where the mark may be a decimal {'point' if written == '.' else 'comma'}"
    return _MARKS[reading.ask(Question("decimal", "Decimal mark", f"{question} or mark thousands.", choices, row))]
