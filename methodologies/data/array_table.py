"""A table that stays as arrays until someone asks for a frame, which costs more than most rules' arithmetic."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray


class ArrayTable:
    """A column is anything that a frame takes, or a function that gives it when it is first needed.

    Nobody may change a column afterwards. `attrs` become the frame's.
    """

    def __init__(self, index: "pd.Index[str]", columns: Mapping[str, Any]) -> None:
        self.index, self._columns = index, dict(columns)
        self.attrs: dict[str, Any] = {}

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Self:
        return cls(frame.index, {str(name): column.array for name, column in frame.items()})

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, name: str) -> NDArray[Any]:
        values = self._column(name)
        return values if isinstance(values, np.ndarray) else self.frame[name].to_numpy()

    def _column(self, name: str) -> Any:
        if callable(self._columns[name]):
            self._columns[name] = self._columns[name]()
        return self._columns[name]

    def later(self, name: str) -> Any:
        """A column as it stands, for another table, without working it out."""
        return self._columns[name]

    def assign(self, **columns: Any) -> Self:
        table = type(self)(self.index, self._columns | columns)
        table.attrs = dict(self.attrs)
        return table

    @cached_property
    def frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({name: self._column(name) for name in self._columns}, self.index)
        frame.attrs.update(self.attrs.items())
        return frame
