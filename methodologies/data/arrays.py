"""Array forms of the pandas operations that are slow on text columns."""

from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray


def _plain(values: Any) -> Any:
    if isinstance(getattr(values, "dtype", None), pd.StringDtype):
        return np.asarray(getattr(values, "array", values)).tolist()
    return values.tolist() if hasattr(values, "tolist") else values


def _arrow(values: Any) -> pa.ChunkedArray | None:
    """Text that pandas holds in Arrow, without a copy."""
    array = getattr(values, "array", values)
    return array.__arrow_array__() if isinstance(array, pd.arrays.ArrowStringArray) else None


def _as_arrow(values: Any) -> Any:
    texts = _arrow(values)
    return pa.array(_plain(values), pa.large_string()) if texts is None else texts


def plain_array(column: "pd.Series[Any]") -> NDArray[Any]:
    """`to_numpy`, but equal texts are one object, which takes less memory and is hashed once."""
    if _arrow(column) is None:
        return column.to_numpy()
    codes, texts = column.array.factorize(use_na_sentinel=False)
    array: NDArray[Any] = np.asarray(texts)[codes]
    return array


def in_one_piece(frame: pd.DataFrame) -> pd.DataFrame:
    """After `concat`, a text column is in pieces, which every later `take` would join again."""
    texts = {name: text for name in frame.columns.tolist() if (text := _arrow(frame[name])) and text.num_chunks > 1}
    return frame.assign(**{name: pd.array(text.combine_chunks(), dtype="str") for name, text in texts.items()})


def among(values: Any, others: Iterable[Any]) -> NDArray[np.bool_]:
    """`values.isin(others)`, which pandas answers by converting `others` one at a time."""
    if (texts := _arrow(values)) is not None and (wanted := _arrow(others)) is not None:
        return np.array(pc.is_in(texts, wanted), dtype=bool)
    known = frozenset(_plain(others))
    return np.fromiter(map(known.__contains__, _plain(values)), dtype=bool, count=len(values))


def places_in(keys: Any, values: Any) -> NDArray[np.intp]:
    """The position of each text's first appearance in `values`; -1 if it has none."""
    return np.array(pc.index_in(_as_arrow(keys), _as_arrow(values)).fill_null(-1), dtype=np.intp)


def looked_up(keys: Any, table: Any, missing: Any = np.nan) -> list[Any]:
    """The value of a series for each key."""
    values = dict(zip(table.index.tolist(), table.tolist(), strict=True))
    return [values.get(key, missing) for key in keys.tolist()]


def for_each(values: Any, answer: Callable[[Any], Any], kind: type = object) -> NDArray[Any]:
    """`answer` of every value, asked once for each distinct one."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return np.fromiter(map(answer, distinct.tolist()), kind, len(distinct)).take(codes)


@cache
def _row_type(*names: str) -> type[tuple[Any, ...]]:
    return namedtuple("row", names, rename=True)


def rows_of(frame: pd.DataFrame) -> Iterator[Any]:
    """`itertuples`, several times faster. A day that repeats becomes a Python object only once."""
    columns = (for_each(each, lambda day: day) if each.dtype.kind == "M" else each for _, each in frame.items())
    cells = zip(*map(_plain, (frame.index, *columns)), strict=True)
    return map(tuple.__new__, repeat(_row_type("Index", *frame.columns)), cells)


def day_keys(columns: Any, days: Any) -> NDArray[np.int64]:
    """Numbers that sort by security, then by day."""
    ordered: NDArray[np.int64] = np.asarray(columns, np.int64) << 32
    return ordered + np.asarray(days, "datetime64[D]").astype(np.int64)


def first_rows(codes: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    """Where each code first appears. Codes must be numbered in that order, as `factorize` numbers them."""
    return np.searchsorted(np.maximum.accumulate(codes), np.arange(count))
