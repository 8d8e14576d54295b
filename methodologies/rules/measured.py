"""What the measures of one rebalance have found so far."""

from collections.abc import Iterator, MutableMapping
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.panel import Floats


class Measured(MutableMapping[str, "pd.Series[Any]"]):
    """By rule id, for all lines. Numbers become a series only on demand: making one costs more than most rules."""

    def __init__(self) -> None:
        self.columns: dict[str, Any] = {}
        self._pending: dict[str, tuple[pd.Index[str], str]] = {}

    def put(self, name: str, values: Floats, ids: "pd.Index[str]", unit: str) -> None:
        values.flags.writeable = False
        self.columns[name], self._pending[name] = values, (ids, unit)

    def numbers(self, name: str) -> Floats | None:
        """None for a measure that gives labels."""
        values = self.columns[name]
        is_numeric = isinstance(values, np.ndarray) or pd.api.types.is_numeric_dtype(values)
        return np.asarray(values, np.float64) if is_numeric else None

    def __getitem__(self, name: str) -> "pd.Series[Any]":
        if name in self._pending:
            ids, unit = self._pending.pop(name)
            self.columns[name] = pd.Series(self.columns[name], ids, copy=False)
            self.columns[name].attrs.update({"unit": unit} if unit else {})
        series: pd.Series[Any] = self.columns[name]
        return series

    def __setitem__(self, name: str, values: "pd.Series[Any]") -> None:
        self._pending.pop(name, None)
        self.columns[name] = values

    def __delitem__(self, name: str) -> None:
        self._pending.pop(name, None)
        del self.columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)
