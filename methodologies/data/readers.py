"""Files to untyped tables whose index is the row number that a person sees in the file."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time
from decimal import Decimal
from pathlib import Path, PurePath
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from methodologies.errors import DataError
from methodologies.phrases import counted, listing

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")
_SEPARATORS = ",;\t|"
_HEADER_SEARCH_ROWS = 30
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

NumberedRow = tuple[int, Sequence[str]]


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path}: cannot be read ({error.strerror}).") from None


def read_table(filename: str, content: bytes, expected: Collection[str]) -> pd.DataFrame:
    """The header is the first row that names the most `expected` columns; rows above it are titles."""
    suffix = PurePath(filename).suffix.lower()
    if suffix not in SUFFIXES:
        raise DataError(f"{filename}: unknown file type; expected {listing(SUFFIXES, 'or')}.")
    if suffix == ".parquet":
        return _read_parquet(filename, content)
    rows = _sheet_rows(filename, content, expected) if suffix == ".xlsx" else _text_rows(filename, content, expected)
    return _under_header(filename, rows, expected, whole_rows=suffix != ".xlsx")


def column_name(header: str) -> str:
    return re.sub(r"[\s-]+", "_", header.strip(" \t\xa0\ufeff\u200b").lower())


def _matches(cells: Iterable[str], expected: Collection[str]) -> int:
    return len({column_name(cell) for cell in cells}.intersection(expected))


def _read_parquet(filename: str, content: bytes) -> pd.DataFrame:
    try:
        table = pq.read_table(pa.BufferReader(content))
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"{filename}: not a readable Parquet file ({error}).") from None
    if nested := [field.name for field in table.schema if pa.types.is_nested(field.type)]:
        raise DataError(f"{filename}: the column {listing(nested)} holds lists or records; expected one value a cell.")
    frame: pd.DataFrame = table.to_pandas(date_as_object=False, ignore_metadata=True)
    frame.columns = pd.Index([column_name(name) for name in table.column_names])
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    return frame.loc[:, ~frame.columns.str.startswith("__index_level")]


def _decode(filename: str, content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise DataError(f"{filename}, row {row}: the text is not UTF-8. Save the file as CSV UTF-8.") from None
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise DataError(f"{filename}, row {row}: this is not UTF-8 text. Save the file as CSV UTF-8.")
    return text.rstrip("\x1a")


def _text_rows(filename: str, content: bytes, expected: Collection[str]) -> list[NumberedRow]:
    text = _decode(filename, content)
    head = text[:65536].replace('"', "").splitlines()[:_HEADER_SEARCH_ROWS]
    separator = max(_SEPARATORS, key=lambda s: max((_matches(line.split(s), expected) for line in head), default=0))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[NumberedRow] = []
    first_line = 1
    try:
        for cells in reader:
            rows.append((first_line, cells))
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"{filename}, row {first_line}: the quotation marks do not pair up ({error}).") from None
    return rows


def _sheet_rows(filename: str, content: bytes, expected: Collection[str]) -> list[NumberedRow]:
    # Imported here because it is slow to load and most runs read no workbook.
    import openpyxl

    sheets: dict[str, list[NumberedRow]] = {}
    try:
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=cached) for cached in (True, False)
        )
        for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
            sheets[sheet.title] = [
                (number, [_cell_text(cell, formula) for cell, formula in zip(*pair, strict=True)])
                for number, pair in enumerate(zip(_cells(sheet), _cells(written), strict=True), start=1)
            ]
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as error:
        raise DataError(f"{filename}: not a readable XLSX workbook ({error}).") from None
    found = {
        title: max((_matches(cells, expected) for _, cells in rows[:_HEADER_SEARCH_ROWS]), default=0)
        for title, rows in sheets.items()
    }
    best = [title for title in found if found[title] == max(found.values())]
    if len(best) > 1 and found[best[0]]:
        raise DataError(f"{filename}: the sheets {listing(best)} all hold this table. Keep one of them.")
    return sheets[best[0]] if best else []


def _cells(sheet: Any) -> Any:
    # Some programs write a wrong sheet size, which would cut the table short.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _cell_text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type == "n":
            raise ValueError(f"the formula in {formula.coordinate} has no saved result; open the file and save it")
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{Decimal(f'{value:.15g}') * 100}%"
    return str(int(value)) if value == int(value) else repr(value)


def _looks_like_data(cells: Sequence[str], width: int) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if width == 1:
        return len(filled) == 1 and re.fullmatch(r"[\w./-]+", filled[0]) is not None
    return len(filled) >= max(3, width / 2)


def _under_header(
    filename: str, rows: list[NumberedRow], expected: Collection[str], *, whole_rows: bool
) -> pd.DataFrame:
    rows = [row for row in rows if "".join(row[1]).strip()]
    if not rows:
        raise DataError(f"{filename}: the file is empty.")
    at = max(range(min(len(rows), _HEADER_SEARCH_ROWS)), key=lambda i: _matches(rows[i][1], expected))
    header_row, header = rows[at][0], [column_name(cell) for cell in rows[at][1]]
    while not header[-1]:
        header.pop()
    width, body = len(header), rows[at + 1 :]
    for number, cells in rows[:at]:
        # Sorting a file can move its header below the data, which must not pass for titles.
        if not body or _looks_like_data(cells, width):
            raise DataError(f"{filename}, row {number}: this looks like data, but the header is row {header_row}.")
    for place, (number, cells) in enumerate(body):
        if len(cells) == width:
            continue
        if (whole_rows and len(cells) < width) or "".join(cells[width:]).strip():
            raise DataError(
                f"{filename}, row {number}: {counted(len(cells), 'cell')} under a header of {width}. "
                "Look for a missing or extra separator, or a line that is not data."
            )
        body[place] = (number, [*cells, *[""] * width][:width])
    frame = pd.DataFrame([cells for _, cells in body], columns=header, index=[n for n, _ in body], dtype="str")
    frame.attrs.update(header_row=header_row, title_rows=[number for number, _ in rows[:at]])
    return frame
