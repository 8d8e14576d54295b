"""XLS to worksheets."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from methodologies.data.reading import limits
from methodologies.data.reading.worksheets import Area, Cell, Workbook, Worksheet, is_rounded, shown_date, shown_number

_BEGIN, _END, _SHEET, _FORMULA = 0x0809, 0x000A, 0x0085, 0x0006
_CALCULATED_BY, _UNCALCULATED = 0x01C1, 0x005E
_EMPTY_TEXT = (3, 0xFF, 0xFF)
_BLANKS = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def read_xls(name: str, content: bytes) -> Workbook:
    stream = _stream(content)
    source = xlrd.open_workbook(
        file_contents=stream, formatting_info=True, logfile=io.StringIO(), ragged_rows=True, on_demand=True
    )
    limits.check_count(name, source.nsheets, limits.SHEETS, "sheets")
    book = Workbook(name, len(content), from_1904=bool(source.datemode))
    heading = list(_records(stream, 0))
    starts = [struct.unpack_from("<I", data)[0] for kind, data in heading if kind == _SHEET and data[5] == 0]
    if len(set(starts)) < len(starts):
        raise ValueError("two of its sheets are the same part")
    # Excel and LibreOffice sign a workbook that they have calculated, the one with a record and the other by name.
    calculated = any(kind == _CALCULATED_BY for kind, _ in heading) or source.user_name == "Calc"
    blank_rows = 0
    for at in range(source.nsheets):
        given = source.sheet_by_index(at)
        blank_rows += sum(-1 if given.row_len(row) else 1 for row in range(given.nrows))
        limits.check_count(name, blank_rows, limits.BLANK_ROWS, "blank rows", "Delete them")
        sheet = _worksheet(book, source, given)
        source.unload_sheet(at)
        if len(starts) == source.nsheets:
            sheet.zeros = _placeholders(book, stream, starts[at], calculated)
        book.sheets.append(sheet)
    return book


def _stream(content: bytes) -> bytes:
    """The workbook's records, out of the container that Office kept them in."""
    container = CompDoc(content, logfile=io.StringIO())
    # xlrd would follow a chain of small sectors that leads back into itself until the memory is full.
    chain = container.SSAT
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(chain) and sector not in seen:
                seen.add(sector)
                sector = chain[sector]
            if sector in seen:
                raise ValueError("its sectors run in a circle")
    for title in ("Workbook", "Book"):
        memory, start, size = container.locate_named_stream(title)
        if memory:
            return bytes(memory[start : start + size])
    raise ValueError("it has a password, or is another kind of Office file")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins at that byte, with any chart that lies within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return


def _placeholders(book: Workbook, stream: bytes, start: int, calculated: bool) -> list[Cell]:
    """xlrd gives a formula's saved result as a plain value. Libraries save an empty text or 0 in its place."""
    cells = []
    for kind, data in _records(stream, start):
        if kind == _UNCALCULATED:
            calculated = False
        elif kind == _FORMULA:
            row, column, result = struct.unpack_from("<HH2x8s", data)
            if not any(result) or (result[0], result[6], result[7]) == _EMPTY_TEXT:
                cells.append((row + 1, column))
            else:
                book.has_results = True
    return [] if calculated else cells


def _worksheet(book: Workbook, source: Any, given: Any) -> Worksheet:
    sheet = Worksheet(given.name, bool(given.visibility))
    sheet.merged = [Area(top + 1, left, end, after - 1) for top, end, left, after in given.merged_cells]
    sheet.hidden_rows = sorted(at + 1 for at, row in given.rowinfo_map.items() if row.hidden)
    sheet.hidden_columns = [range(at, at + 1) for at, column in given.colinfo_map.items() if column.hidden]

    def shown(row: int, column: int, kind: int) -> str:
        value = given.cell_value(row, column)
        if kind == xlrd.XL_CELL_TEXT:
            return str(value)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        if kind == xlrd.XL_CELL_ERROR:
            sheet.errors.append((row + 1, column))
            return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
        if kind == xlrd.XL_CELL_DATE:
            try:
                return shown_date(xlrd.xldate_as_datetime(value, source.datemode))
            except (OverflowError, ValueError):
                return "#VALUE!"
        if is_rounded(value):
            sheet.rounded.append((row + 1, column))
        number_format = source.format_map.get(source.xf_list[given.cell_xf_index(row, column)].format_key)
        return shown_number(value, number_format.format_str if number_format else "")

    for row in filter(given.row_len, range(given.nrows)):
        kinds = enumerate(given.row_types(row))
        book.add_row(sheet, row + 1, ["" if kind in _BLANKS else shown(row, at, kind) for at, kind in kinds])
    return sheet
