"""Array forms of the pandas operations that are slow on text columns."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def among(values: Any, others: Iterable[Any]) -> NDArray[np.bool_]:
    """`values.isin(others)`, which pandas answers by converting `others` one at a time."""
    known = frozenset(others.tolist() if hasattr(others, "tolist") else others)
    return np.fromiter((value in known for value in values.tolist()), dtype=bool, count=len(values))


def looked_up(keys: Any, table: Any, missing: Any = np.nan) -> list[Any]:
    """The value of a series for each key."""
    values = dict(zip(table.index.tolist(), table.tolist(), strict=True))
    return [values.get(key, missing) for key in keys.tolist()]
