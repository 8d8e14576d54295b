"""A rebalance, as the level calculation needs it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.errors import DataError
from methodologies.levels.candidates import Candidates, candidates_of
from methodologies.phrases import listing
from methodologies.schedule.events import Event

if TYPE_CHECKING:
    from methodologies.engine.result import Result

_FIGURES = pd.Index(["index_shares", "awf"])


@dataclass(frozen=True, eq=False)
class Basket:
    """`lines` has `index_shares` (as at the price date) and `awf`, by security id.

    A review or a removal only removes: its lines name the survivors, which keep the index shares and AWF they have.
    Where it names its `leavers`, only they go, so that a security which joined after it was calculated stays.
    A price in `removal_prices` replaces a leaver's close in the effective day's own level.
    """

    event: Event
    lines: pd.DataFrame
    removal_prices: Mapping[str, float] = field(default_factory=dict)
    leavers: frozenset[str] | None = None
    part_of: date | None = None
    """The effective date of the review whose earlier leavers it takes out."""
    candidates: Candidates | None = None
    """Without them, a change of domicile brings nobody in."""

    def __post_init__(self) -> None:
        self._check(len(self.ids.array.unique()) == len(self.ids))

    def _check(self, is_unique: bool) -> None:
        ids = self.ids
        if ids.empty:
            raise DataError(f"The {self.title} holds no security.")
        wrong = {
            "more than one line": [] if is_unique else list(ids[ids.duplicated()]),
            "both a line and a removal price": [name for name in self.removal_prices if name in ids],
            "a removal price that is not zero or more": [
                name for name, price in self.removal_prices.items() if not 0 <= price < math.inf
            ],
        }
        if self.sets_shares:
            figures = self.figures
            usable = (np.isfinite(figures) & (figures > 0)).all(axis=1)
            wrong["index shares or an AWF that is not above zero"] = (
                [] if usable.all() else list(ids[np.flatnonzero(~usable)])
            )
        for fault, names in wrong.items():
            if names:
                raise DataError(f"The {self.title} has {fault} for {listing(names, most=5)}.")

    @classmethod
    def of(cls, result: "Result", removal_prices: Mapping[str, float] | None = None) -> Self:
        table, basket = result.line_table, cls.__new__(cls)
        held = table["status"] == "in"
        # A back-test never reads `lines`, and making the frame would take a twentieth of its time.
        vars(basket).update(
            event=result.event,
            ids=result.constituent_ids,
            figures=np.column_stack([table[name][held] for name in ("index_shares", "awf")]),
            removal_prices={**result.removal_prices, **(removal_prices or {})},
        )
        if result.definition.domicile_changes and basket.sets_shares:
            vars(basket)["candidates"] = candidates_of(result.definition, result.event, result.lines, result.measures)
        basket._check(is_unique=True)
        return basket

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name != "lines" or "figures" not in vars(self):
            raise AttributeError(name)
        vars(self)[name] = lines = pd.DataFrame(self.figures, self.ids, _FIGURES)
        return lines

    @cached_property
    def ids(self) -> "pd.Index[str]":
        return self.lines.index

    @cached_property
    def figures(self) -> NDArray[np.float64]:
        """Lines x (index shares, AWF)."""
        lines = self.lines if self.lines.columns.equals(_FIGURES) else self.lines[_FIGURES]
        return lines.to_numpy(np.float64)

    @cached_property
    def sets_shares(self) -> bool:
        return not self.event.kind.only_removes

    @property
    def title(self) -> str:
        return f"{self.event.kind.label} of {self.event.effective_date}"


def in_order(baskets: Iterable[Basket]) -> list[Basket]:
    """By effective date. On one date removals come last, so that nothing undoes them."""
    ordered = sorted(baskets, key=lambda basket: (basket.event.effective_date, not basket.sets_shares))
    dates = [basket.event.effective_date for basket in ordered if basket.sets_shares]
    if twice := [day for day, following in pairwise(dates) if day == following]:
        raise DataError(f"Two rebalances set index shares after the close of {twice[0]}.")
    return ordered
