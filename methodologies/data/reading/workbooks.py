"""XLSX and XLS workbooks to a sheet. A cell becomes the text that says what it shows: 0.05 shown as 5% is `5%`."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from methodologies.data.reading import limits
from methodologies.data.reading.headers import known_words
from methodologies.data.reading.sheet import HEADER_SEARCH_ROWS, NumberedRow, Sheet, sheet_of
from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError
from methodologies.phrases import listing

XLS_MARK = b"\xd0\xcf\x11\xe0"


def workbook_sheet(reading: Reading, content: bytes, expected: Collection[str]) -> Sheet:
    """The sheet whose header fits best."""
    kind, read = ("XLS", _xls) if content.startswith(XLS_MARK) else ("XLSX", _xlsx)
    sheets: dict[str, list[NumberedRow]] = {}
    size = 0
    try:
        for title, number, cells in read(reading.name, content):
            size += len(cells) or 1
            limits.check_count(reading.name, size, limits.SHEET_CELLS, "cells")
            if any(cells):
                sheets.setdefault(title, []).append((number, cells))
    except DataError:
        raise
    except Exception as error:  # A damaged workbook can raise almost anything in its parser.
        raise DataError(f"{reading.name}: not a readable {kind} workbook ({error}).") from None
    rows = sheets[_chosen(reading, sheets, expected)] if sheets else []
    reading.point_by_default = False
    return sheet_of(reading, rows, expected, whole_rows=False)


def _chosen(reading: Reading, sheets: dict[str, list[NumberedRow]], expected: Collection[str]) -> str:
    if len(sheets) == 1:
        return next(iter(sheets))
    fit = {
        title: max(known_words(cells, expected) for _, cells in rows[:HEADER_SEARCH_ROWS])
        for title, rows in sheets.items()
    }
    best = [title for title in fit if fit[title] == max(fit.values())]
    text = f"the sheets {listing(best)} all hold this table." if len(best) > 1 else "one sheet is read."
    question = Question("sheet", "Sheet", text, {title: title for title in sheets})
    chosen = reading.ask(question, best[0] if len(best) == 1 else None)
    reading.warn(f"the sheet {chosen} is read, and not {listing((each for each in sheets if each != chosen), 'or')}.")
    return chosen


def _xlsx(name: str, content: bytes) -> Iterator[tuple[str, int, list[str]]]:
    # Imported here because it is slow to load and most runs read no workbook.
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()))
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=cached) for cached in (True, False)
    )
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        # Some programs write a wrong sheet size, which would cut the table short.
        sheet.reset_dimensions()
        written.reset_dimensions()
        for number, pair in enumerate(zip(sheet.iter_rows(), written.iter_rows(), strict=True), start=1):
            yield sheet.title, number, [_xlsx_cell(cell, formula) for cell, formula in zip(*pair, strict=True)]


def _xlsx_cell(cell: Any, formula: Any) -> str:
    if cell.value is None and formula.data_type == "f" and cell.data_type == "n":
        raise ValueError(f"the formula in {formula.coordinate} has no saved result; open the file and save it")
    return "" if cell.value is None else _shown(cell.value, cell.number_format)


def _xls(name: str, content: bytes) -> Iterator[tuple[str, int, list[str]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _shown(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _shown(cell.value, number_format.format_str if number_format else "")

    for sheet in book.sheets():
        for number, row in enumerate(sheet.get_rows(), start=1):
            yield sheet.name, number, [text(cell) for cell in row]


def _shown(value: Any, number_format: str) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{Decimal(f'{value:.15g}').scaleb(2):f}%"
    if value == int(value):
        return str(int(value)).zfill(len(number_format) if re.fullmatch("0+", number_format) else 0)
    # A fourth decimal keeps the number 1.234 from looking like text with a thousands mark.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
