"""CSV that programs read exactly and spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def number_text(value: float) -> str:
    text = float.__repr__(value)
    if "e" in text:
        return np.format_float_positional(value, trim="-")
    return "" if text == "nan" else text.removesuffix(".0")


def cell_text(value: Any) -> str:
    """Numbers keep every digit and use no exponent. Text that a spreadsheet would run gets a leading apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float):
        return number_text(value)
    return "" if value is None else str(value)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(cell_text, header))
    writer.writerows(map(cell_text, row) for row in rows)
    return out.getvalue()
