"""Some of the market's securities, as described on one day."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.records import cite_positions
from methodologies.data.rows import Positions, Rows


class Lines:
    """`at` has their positions in the register. Columns are those of `securities`, and any that are `added`."""

    def __init__(self, securities: Rows, at: Positions, added: Mapping[str, NDArray[Any]]) -> None:
        self.securities, self.at, self._added = securities, at, added

    @classmethod
    def every(cls, securities: Rows) -> Self:
        return cls(securities, np.arange(len(securities)), {})

    def __len__(self) -> int:
        return len(self.at)

    def __contains__(self, name: str) -> bool:
        return name in self._added or name in self.securities.frame

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._added[name] if name in self._added else self.securities[name][self.at]

    @cached_property
    def index(self) -> "pd.Index[str]":
        return self.securities.register.ids_at(self.at)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.to_frame(list(dict.fromkeys([*self.securities.frame.columns, *self._added])))

    def to_frame(self, names: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: self.column(name) for name in names}, self.index)

    def column(self, name: str) -> Any:
        """In the form that a frame takes fastest."""
        return self._added[name] if name in self._added else self.securities.frame[name].array.take(self.at)

    def citing(self) -> Callable[[], list[str]]:
        """Their rows of `securities`, cited when someone reads them."""
        return partial(cite_positions, self.securities.frame, self.at)

    def assign(self, **columns: NDArray[Any]) -> Self:
        return type(self)(self.securities, self.at, {**self._added, **columns})

    def where(self, kept: NDArray[Any]) -> Self:
        if kept.all():
            return self
        return type(self)(self.securities, self.at[kept], {name: each[kept] for name, each in self._added.items()})
