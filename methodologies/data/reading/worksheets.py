"""What a workbook of either format holds. A cell becomes the text that says what it shows: 0.05 shown as 5% is `5%`."""

import re
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from methodologies.data.reading import limits


class Area(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


Cell = tuple[int, int]
"""A row, from 1, and a column, from 0."""


@dataclass
class Worksheet:
    """`rows` has only those with something in them, by number, each as far as its last filled cell."""

    title: str
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[Cell] = field(default_factory=list)
    """Formulas with no saved result. Each holds 0, so that its row keeps its shape."""
    zeros: list[Cell] = field(default_factory=list)
    """Formulas whose result is 0 or empty, in a workbook that no spreadsheet program has calculated."""
    errors: list[Cell] = field(default_factory=list)
    rounded: list[Cell] = field(default_factory=list)
    """Whole numbers with more digits than a spreadsheet keeps."""


@dataclass
class Workbook:
    """`packed` is the size of the file. Its cells and their text are counted against the limits as they are made."""

    name: str
    packed: int
    sheets: list[Worksheet] = field(default_factory=list)
    from_1904: bool = False
    has_results: bool = False
    """Whether any formula has a result that cannot be a placeholder."""
    cells: int = 0
    characters: int = 0

    def count(self, cells: int, characters: int) -> None:
        self.cells += cells
        self.characters += characters
        limits.check_count(self.name, self.cells, limits.SHEET_CELLS, "cells, counting the empty ones between others")
        limits.check_unpacked(self.name, self.characters)
        limits.check_growth(self.name, self.packed, self.characters + self.cells, "save it as CSV")

    def add_row(self, sheet: Worksheet, number: int, cells: list[str]) -> None:
        self.count(len(cells) or 1, sum(map(len, cells)))
        if any(cells):
            while not cells[-1]:
                cells.pop()
            sheet.rows[number] = cells


def letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def address(cell: Cell) -> str:
    return f"{letters(cell[1])}{cell[0]}"


def is_rounded(value: float) -> bool:
    """A spreadsheet keeps 15 digits of a number that is typed, and writes zeros for the rest."""
    return abs(value) >= 10**15 and (value % 10 == 0 or (isinstance(value, float) and abs(value) > 2**53))


def shown_date(value: object) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    return str(value)


def shown_number(value: float, number_format: str) -> str:
    is_percent, digits = _traits(number_format)
    if is_percent:
        return f"{Decimal(f'{value:.15g}').scaleb(2):f}%"
    if value % 1 == 0:
        return str(int(value)).zfill(digits)
    # A fourth decimal keeps the number 1.234 from looking like text with a thousands mark.
    text = repr(value)
    return f"{text}0" if text[-4:-3] == "." and text[-3:].isdigit() else text


@lru_cache(maxsize=1024)
def _traits(number_format: str) -> tuple[bool, int]:
    """Whether it multiplies by 100, and how many digits it pads to. A quoted or escaped % is only a letter."""
    code = re.sub(r'"[^"]*"|[\\_*].', "", number_format)
    return "%" in code, len(number_format) if re.fullmatch("0{1,255}", number_format) else 0
