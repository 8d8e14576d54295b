"""Cells of a workbook that hold no true value: formulas never calculated, errors, and codes that have lost digits.

They stop a file only in a column that is read, so a helper column or a total may have them.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import pandas as pd

from methodologies.data.columns import Kind
from methodologies.data.reading.headers import IDENTIFIERS
from methodologies.data.reading.sheet import Sheet, filled
from methodologies.data.reading.state import PROBLEMS_KEPT, Problem, Question, Reading, place
from methodologies.data.reading.worksheets import Cell, Workbook, Worksheet, address
from methodologies.errors import DataError

_CODES = {*IDENTIFIERS, "stock_key", "gv_key", "code"}
_MAY_BE_UNKNOWN = ("name", "ticker")
_SAVE = "Open the file in a spreadsheet program, let it calculate, and save it"
_SAVED = "saved"


class DoubtfulCells:
    def __init__(self, reading: Reading, book: Workbook, worksheet: Worksheet) -> None:
        self.reading, self.worksheet = reading, worksheet
        # Any other column refuses an error as it does any text that it does not expect.
        self.free_text = {
            column.name
            for dataset in reading.datasets.values()
            for column in dataset.columns
            if column.kind is Kind.TEXT and not column.pattern and not column.choices
        }
        self.codes = _CODES | {name for name in self.free_text if name.endswith("_id")}
        # Among real results, a zero may be one too.
        self.may_be_true = book.has_results
        self.kinds: dict[int, dict[int, tuple[str, Cell]]] = {}
        """By column and row, what is wrong and the cell that stores it."""
        for kind in ("rounded", "errors", "zeros", "uncalculated"):
            for cell in getattr(worksheet, kind):
                self.kinds.setdefault(cell[1], {})[cell[0]] = (kind, cell)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Where no table is found, placeholders may be the cause."""
        try:
            yield
        except DataError as error:
            if cells := self.worksheet.uncalculated or ([] if self.may_be_true else self.worksheet.zeros):
                raise DataError(f"{error}\n{place(self.reading.name, cells[0][0])}: {_unsaved(cells[0])}.") from None
            raise

    def guard(self, sheet: Sheet, copies: Mapping[Cell, Cell]) -> None:
        """`copies` gives the cell that stores each merged one."""
        if not self.kinds:
            return
        for (row, column), origin in copies.items():
            if found := self.kinds.get(origin[1], {}).get(origin[0]):
                self.kinds.setdefault(column, {})[row] = found
        for column, rows in self.kinds.items():
            if sheet.header_row in rows and rows[sheet.header_row][0] in ("zeros", "uncalculated"):
                self._check(column, "", [sheet.header_row])
        for row, cells in sheet.footers:
            # An error begins with #, as a comment does.
            if self.kinds.get(0, {}).get(row, ("",))[0] == "errors" and len(filled(cells)) > 1:
                self.reading.warn(f"the row starts with the error {cells[0]}, and is not read.", [row])
        sheet.on_read = self._read

    def _read(self, column: int, read_as: str, rows: "pd.Index[int]") -> None:
        if column in self.kinds:
            self._check(column, read_as, rows.intersection(list(self.kinds[column])))

    def _check(self, column: int, read_as: str, rows: Iterable[int]) -> None:
        problems = []
        for row in rows:
            kind, cell = self.kinds[column][row]
            text = "".join(self.worksheet.rows.get(cell[0], ())[cell[1] : cell[1] + 1])[:60]
            if cause := self._cause(kind, cell, text, read_as):
                problems.append(Problem(row, read_as, text, "a value", cause))
        self.reading.add_problems(len(problems), problems[:PROBLEMS_KEPT])
        if problems:
            self.reading.require_no_problems()

    def _cause(self, kind: str, cell: Cell, text: str, read_as: str) -> str:
        if kind == "zeros" and self.may_be_true:
            question = (
                f"the formula in {address(cell)} has the result {text or 'blank'}, which may only be a placeholder, "
                f"because the workbook asks to be calculated when it is opened. {_SAVE}; or, if you know that the "
                "saved results are true, say so."
            )
            self.reading.ask(
                Question("formulas", "Formulas", question, {_SAVED: "The saved results are true"}, cell[0])
            )
        elif kind == "uncalculated" or (kind == "zeros" and self.reading.heed("formulas") != _SAVED):
            return _unsaved(cell)
        elif kind == "errors" and read_as in self.free_text | {"identifier"}:
            if text != "#N/A" or read_as not in _MAY_BE_UNKNOWN:
                return f"{read_as} is the error {text}, in {address(cell)}. Mend its formula, or type the value"
        elif kind == "rounded" and read_as in self.codes:
            return (
                f"{read_as} is the number {text}, in {address(cell)}, and a spreadsheet keeps only 15 digits of a "
                "number. Format the column as text, and enter the codes again"
            )
        return ""


def _unsaved(cell: Cell) -> str:
    return f"the formula in {address(cell)} has no saved result, because it was never calculated. {_SAVE}"
