"""Some of the market's securities, as described on one day."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.citations import Citations
from methodologies.data.described import Described
from methodologies.data.rows import Positions


class Lines:
    """`at` has their positions in the register. Columns are those of `securities`, and any that are `added`."""

    def __init__(self, securities: Described, at: Positions, added: Mapping[str, NDArray[Any]]) -> None:
        self.securities, self.at, self._added = securities, at, added

    @classmethod
    def every(cls, securities: Described) -> Self:
        return cls(securities, np.arange(len(securities)), {})

    def __len__(self) -> int:
        return len(self.at)

    def __contains__(self, name: str) -> bool:
        return name in self._added or name in self.securities.names

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._added[name] if name in self._added else self.securities.take(name, self.at)

    @cached_property
    def index(self) -> "pd.Index[str]":
        return self.securities.register.ids_at(self.at)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.to_frame(list(dict.fromkeys([*self.securities.names, *self._added])))

    def to_frame(self, names: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: self.column(name) for name in names}, self.index)

    def column(self, name: str) -> Any:
        """In the form that a frame takes fastest."""
        return self._added[name] if name in self._added else self.securities.column(name, self.at)

    @cached_property
    def companies(self) -> Positions:
        """Each line's company as a number, which is far quicker to compare than its id."""
        return self.securities.companies[self.at]

    def of_companies(self, companies: Positions) -> NDArray[np.bool_]:
        return np.isin(self.companies, companies, kind="table")

    def citing(self) -> Callable[[], Citations]:
        """Their rows of `securities`, cited when someone reads them."""
        return self.securities.citing(self.at)

    def assign(self, **columns: NDArray[Any]) -> Self:
        return type(self)(self.securities, self.at, {**self._added, **columns})

    def where(self, kept: NDArray[Any]) -> Self:
        if kept.all():
            return self
        return type(self)(self.securities, self.at[kept], {name: each[kept] for name, each in self._added.items()})
