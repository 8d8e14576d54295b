"""Array forms of the pandas operations that are slow on text columns."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def _plain(values: Any) -> Any:
    if isinstance(getattr(values, "dtype", None), pd.StringDtype):
        return np.asarray(values.array).tolist()
    return values.tolist() if hasattr(values, "tolist") else values


def among(values: Any, others: Iterable[Any]) -> NDArray[np.bool_]:
    """`values.isin(others)`, which pandas answers by converting `others` one at a time."""
    known = frozenset(_plain(others))
    return np.fromiter(map(known.__contains__, _plain(values)), dtype=bool, count=len(values))


def looked_up(keys: Any, table: Any, missing: Any = np.nan) -> list[Any]:
    """The value of a series for each key."""
    values = dict(zip(table.index.tolist(), table.tolist(), strict=True))
    return [values.get(key, missing) for key in keys.tolist()]
