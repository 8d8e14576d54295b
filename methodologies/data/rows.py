"""A dataset's rows as arrays, and securities as positions."""

from collections.abc import Iterable
from functools import cached_property
from itertools import repeat
from typing import Any
from weakref import ref

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import plain_array

Positions = NDArray[np.intp]
_RECENT_SETS = 32


class Register:
    """Every security, in the order of the ids. A position among them stands for the security, and -1 for none."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._positions = {name: at for at, name in enumerate(sorted(ids))}
        self.names = np.array(list(self._positions), dtype=object)
        self.ids: pd.Index[str] = pd.Index(self.names, dtype="str", name="security_id")
        self._recent: dict[bytes, pd.Index[str]] = {}
        self._issued: dict[int, tuple[ref[Any], Positions]] = {}

    def __len__(self) -> int:
        return len(self._positions)

    def ids_at(self, at: Positions) -> "pd.Index[str]":
        """While these ids live, `positions` knows them without looking each one up."""
        # One event after another asks for the same securities.
        if (content := at.astype(np.intp, copy=False).tobytes()) not in self._recent:
            if len(self._recent) >= _RECENT_SETS:
                self._recent.clear()
            ids, issued = self.ids.take(at), self._issued
            key, self._recent[content] = id(ids.array), ids
            issued[key] = (ref(ids.array, lambda _: issued.pop(key, None)), np.frombuffer(content, np.intp))
        return self._recent[content].view()

    def positions(self, ids: Any) -> Positions:
        if isinstance(ids, pd.Index) and (known := self._issued.get(id(ids.array))):
            return known[1]
        names = np.asarray(ids).tolist() if hasattr(ids, "dtype") else ids
        return np.fromiter(map(self._positions.get, names, repeat(-1)), np.intp, len(names))

    def spread(self, at: Positions, values: Any) -> Positions:
        """Whole numbers by security, with -1 for the others and for position -1."""
        spread = np.full(len(self) + 1, -1)
        spread[at] = values
        spread[-1] = -1
        return spread


class Rows:
    """Each column is converted once, when it is first read."""

    def __init__(self, frame: pd.DataFrame, register: Register) -> None:
        self.frame, self.register = frame, register
        self._arrays: dict[str, NDArray[Any]] = {}
        self._held: dict[str, Any] = {}
        self._codes: dict[str, Positions] = {}

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            self._arrays[name] = plain_array(self.frame[name])
        return self._arrays[name]

    def array(self, name: str) -> Any:
        """The column as the frame holds it."""
        if name not in self._held:
            self._held[name] = self.frame[name].array
        return self._held[name]

    def codes(self, name: str) -> Positions:
        """A number for each row, the same where the column's value is."""
        if name not in self._codes:
            self._codes[name] = pd.factorize(self.frame[name])[0]
        return self._codes[name]

    @cached_property
    def security(self) -> Positions:
        codes, ids = pd.factorize(self.frame["security_id"])
        return np.append(self.register.positions(ids), -1)[codes]

    def take(self, name: str, rows: Positions) -> NDArray[Any]:
        return taken(self[name], rows)


def taken(values: NDArray[Any], rows: Positions) -> NDArray[Any]:
    """Figures or dates at those positions; NaN or NaT at -1."""
    if len(values) and rows.size and rows.min() >= 0 and values.dtype.kind in "fM":
        return values.take(rows)
    blank: Any = np.datetime64("NaT") if values.dtype.kind == "M" else np.nan
    return np.where(rows >= 0, values[rows] if len(values) else np.zeros(len(rows), values.dtype), blank)
