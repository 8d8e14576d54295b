"""The file and row that a figure came from, as text. A large rebalance cites 200,000, so Arrow joins the words."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from methodologies.data.rows import Positions, taken

Citations = ExtensionArray


def cite(rows: pd.DataFrame) -> "pd.Series[str]":
    """`esg_scores.csv, row 12` for each row; empty where a reindex left a gap."""
    return pd.Series(citing(rows)(), rows.index, dtype="str")


def citing(rows: pd.DataFrame) -> Callable[[], Citations]:
    """`cite`, put off until someone reads it."""
    return partial(cite_origins, rows["source"].array, rows["row"].to_numpy(np.float64, na_value=-1))


def cite_origins(sources: Any, numbers: NDArray[Any]) -> Citations:
    """Empty where the number is negative or NaN."""
    known = numbers >= 0
    rows = pa.array(np.where(known, numbers, 0).astype(np.int64), mask=~known)
    texts = pc.binary_join_element_wise(_text(pa.array(sources, from_pandas=True)), _text(rows), ", row ")
    return pd.array(texts.fill_null(""), dtype="str")


def cite_positions(table: pd.DataFrame, positions: Positions) -> Citations:
    """As `cite`, for the rows at those positions; empty at -1."""
    sources = table["source"].array.take(positions, allow_fill=True)
    return cite_origins(sources, taken(table["row"].to_numpy(), positions))


def both_cited(first: Citations, second: Citations) -> Citations:
    """Joined by a semicolon where there are two."""
    texts = _text(pa.array(first)), _text(pa.array(second))
    separator = pc.if_else(pc.or_(*(pc.equal(each, "") for each in texts)), "", "; ")
    return pd.array(pc.binary_join_element_wise(*texts, separator), dtype="str")


def cite_row(row: Any) -> str:
    return f"{row.source}, row {int(row.row)}"


def _text(values: Any) -> Any:
    return values.cast(pa.string())
