"""A table that stays as arrays until someone asks for a frame, which costs more than most rules' arithmetic."""

from collections.abc import Iterable, Mapping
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
        values = self.column(name)
        return values if isinstance(values, np.ndarray) else self.to_frame([name])[name].to_numpy()

    def column(self, name: str) -> Any:
        """In the form in which it was given."""
        if callable(self._columns[name]):
            self._columns[name] = self._columns[name]()
        return self._columns[name]

    def peek(self, name: str) -> Any:
        """As `column`, but the table does not keep what it has to work out."""
        values = self._columns[name]
        return values() if callable(values) else values

    def later(self, name: str) -> Any:
        """A column as it stands, for another table, without working it out."""
        return self._columns[name]

    def assign(self, **columns: Any) -> Self:
        table = type(self)(self.index, self._columns | columns)
        table.attrs = dict(self.attrs)
        return table

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.to_frame(self._columns)

    def to_frame(self, names: Iterable[str]) -> pd.DataFrame:
        frame = pd.DataFrame({name: self.column(name) for name in names}, self.index)
        frame.attrs.update(self.attrs.items())
        return frame
