"""An index at one close, in a form that can be stored and resumed from."""

import json
import math
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import numpy as np

from methodologies.errors import DataError
from methodologies.levels.book import LINE, Book, new_lines, picked
from methodologies.levels.calculator import Calculator, Position
from methodologies.levels.market_arrays import MarketArrays
from methodologies.levels.timeline import Floats
from methodologies.nesting import parse_json
from methodologies.phrases import listing

_FORMAT = 1
_FIELDS = [name for name in LINE.names or () if name != "column"]


@dataclass(frozen=True)
class State:
    """Before that evening's rebalance. `levels` has PR, TR, NTR and divisor by currency. A blank figure is None."""

    index: str
    day: date
    is_base: bool
    levels: dict[str, list[float | None]]
    security_ids: list[str]
    lines: dict[str, list[float | None]]

    @classmethod
    def of(cls, calculator: Calculator, position: Position) -> Self:
        period, book = calculator.period, position.book
        figures = np.column_stack([position.levels, position.divisor])
        return cls(
            period.treatment.name,
            period.day(position.t),
            position.is_base,
            dict(zip(calculator.currencies, map(_plain, figures), strict=True)),
            period.arrays.ids[book["column"]].tolist(),
            {name: _plain(book[name]) for name in _FIELDS},
        )

    def to_json(self) -> str:
        """Every number is written with the digits that give it back exactly."""
        return json.dumps({"format": _FORMAT, **vars(self), "day": self.day.isoformat()}, allow_nan=False)

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            content = parse_json(text)
            if (found := content.pop("format")) != _FORMAT:
                raise DataError(f"The stored state has format {found}; this version reads format {_FORMAT}.")
            state = cls(**{**content, "day": date.fromisoformat(content["day"])})
            if any(len(state.lines[name]) != len(state.security_ids) for name in _FIELDS):
                raise ValueError("its lines differ in length")
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise DataError(f"The stored state cannot be read: {error}.") from None
        return state

    def book(self, arrays: MarketArrays) -> Book:
        columns = arrays.columns(self.security_ids, f"state of {self.index} on {self.day}")
        book = new_lines(columns, **{name: np.array(self.lines[name], dtype=np.float64) for name in _FIELDS})
        return picked(book, np.argsort(columns))

    def figures(self, currencies: tuple[str, ...]) -> Floats:
        """Currencies x (PR, TR, NTR, divisor)."""
        if missing := [currency for currency in currencies if currency not in self.levels]:
            raise DataError(f"The state of {self.index} on {self.day} has no level in {listing(missing, 'or')}.")
        return np.array([self.levels[currency] for currency in currencies], dtype=np.float64)


def _plain(values: Any) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
