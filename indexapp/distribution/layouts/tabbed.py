"""The tab-separated frame that SDC, SDL and SDE files share."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import repeat
from typing import Any

import pandas as pd

from methodologies.host import cell_text, for_each, number_text


def tabbed(header: Sequence[str], count: int, columns: Mapping[str, Any]) -> bytes:
    """`columns` holds a Series, or one value for every row; a column that it lacks is blank."""
    cells = [
        _cells(values) if isinstance(values, pd.Series) else repeat(_cell(values), count)
        for values in (columns.get(name) for name in header)
    ]
    lines = ["\t".join(header), *map("\t".join, zip(*cells, strict=True)), f"LINE COUNT:\t{count}"]
    return ("\n".join(lines) + "\n").encode()


def _cells(values: "pd.Series[Any]") -> list[str]:
    cells: list[str] = list(map(_cell, values)) if values.dtype == object else for_each(values, _cell).tolist()
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, date):
        return "" if pd.isna(value) else f"{value:%Y%m%d}"
    text = cell_text(value)
    # The layout has no quoting, but a loader that honours quotation marks would run on to the next one.
    return text.replace('"', "'") if text.startswith('"') else text
