"""Every security, as described on one day."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.citations import Citations, cite_positions
from methodologies.data.rows import Positions, Rows


class Described:
    """In the order of the register. A security with no row in force has its earliest, and `described` false."""

    def __init__(self, table: Rows, in_force: Positions) -> None:
        self.register, self._table = table.register, table
        self.names = [*(name for name in table.frame.columns.tolist() if name != "security_id"), "described"]
        self._rows = self.register.spread(table.security[in_force], in_force)[:-1]
        self._described = self._rows >= 0
        if len(later := np.flatnonzero(~self._described[table.security])):
            latest_first = later[np.argsort(table["date"][later])[::-1]]
            self._rows[table.security[latest_first]] = latest_first

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.take(name, slice(None))

    def take(self, name: str, at: Positions | slice) -> NDArray[Any]:
        return self._described[at] if name == "described" else self._table[name][self._rows[at]]

    def column(self, name: str, at: Positions | slice) -> Any:
        """In the form that a frame takes fastest."""
        return self._described[at] if name == "described" else self._table.array(name).take(self._rows[at])

    @cached_property
    def companies(self) -> Positions:
        """For each security, a number that stands for its company on every day."""
        return self._table.codes("company_id")[self._rows]

    def citing(self, at: Positions) -> Callable[[], Citations]:
        return partial(cite_positions, self._table.frame, self._rows[at])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.column(name, slice(None)) for name in self.names}, self.register.ids.copy())
