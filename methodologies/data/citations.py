"""The file and row that a figure came from, as text."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.rows import Positions


def cite(rows: pd.DataFrame) -> "pd.Series[str]":
    """`esg_scores.csv, row 12` for each row; empty where a reindex left a gap."""
    return pd.Series(citing(rows)(), rows.index, dtype="str")


def citing(rows: pd.DataFrame) -> Callable[[], list[str]]:
    """`cite`, put off until someone reads it."""
    return partial(cite_origins, rows["source"].array, rows["row"].to_numpy(np.float64, na_value=-1))


def cite_origins(sources: Any, numbers: NDArray[Any]) -> list[str]:
    pairs = zip(np.asarray(sources).tolist(), numbers.tolist(), strict=True)
    return [f"{source}, row {int(row)}" if row >= 0 else "" for source, row in pairs]


def cite_positions(table: pd.DataFrame, positions: Positions) -> list[str]:
    """As `cite`, for the rows at those positions; empty at -1."""
    found = positions[positions >= 0]
    texts = iter(cite_origins(table["source"].array.take(found), table["row"].to_numpy()[found]))
    return [next(texts) if at >= 0 else "" for at in positions.tolist()]


def cite_row(row: Any) -> str:
    return f"{row.source}, row {int(row.row)}"
