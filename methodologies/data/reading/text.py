"""Delimited text to a sheet."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice, takewhile

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from methodologies.data.reading import limits
from methodologies.data.reading.bounds import BOUNDS
from methodologies.data.reading.excerpts import FileRows
from methodologies.data.reading.fund_headers import is_fund_header
from methodologies.data.reading.headers import known_words
from methodologies.data.reading.sheet import (
    HEADER_SEARCH_ROWS,
    NumberedRow,
    Sheet,
    filled,
    find_header,
    header_at,
    is_footer,
    sheet_of,
)
from methodologies.data.reading.state import Reading, place
from methodologies.errors import DataError

_SEPARATORS = ",;\t|"
_HEAD_BYTES = 1 << 20
_HEAD_ROWS = 50_000
_STEP = 1 << 16
_QUICK_BYTES = 1 << 26
BULK_BYTES = 1 << 18


def text_sheet(reading: Reading, content: bytes, expected: Collection[str]) -> Sheet:
    """`content` is UTF-8."""
    separator, head = open_text(reading, content, expected)
    plain = not any(key in reading.answers for key in BOUNDS) and not any(is_fund_header(row) for _, row in head)
    if plain and len(content) >= BULK_BYTES and (sheet := _bulk(reading, content, separator, head, expected)):
        return sheet
    return sheet_of(reading, _rows(reading, content, separator), expected, whole_rows=True)


def open_text(reading: Reading, content: bytes, expected: Collection[str]) -> tuple[str, list[NumberedRow]]:
    """The separator and the first rows that are not blank. It gives the reading its `rows`."""
    limits.check_count(reading.name, content.count(b"\n") - HEADER_SEARCH_ROWS, limits.ROWS, "rows")
    if (at := _long_line(content, limits.LINE_BYTES)) is not None:
        raise _too_long(reading.name, content.count(b"\n", 0, at) + 1)
    given = reading.answers.get("header_row", "")
    first = int(given) if re.fullmatch("[0-9]{1,9}", given) else 1
    separator, head = max(
        ((each, _head(content, each, first)) for each in _separators(content)),
        key=lambda found: _fit(found[1], expected),
    )
    reading.point_by_default = False
    mark = b"\n" if b"\n" in content else b"\r"
    reading.rows = FileRows(
        content.count(mark, 0, len(content) - 1) + 1 if content else 0,
        lambda first, last: _between(content, mark, separator, first, last),
        len(content) <= _QUICK_BYTES,
        lambda last: (_between(content, mark, each, 1, last) for each in _separators(content) if each != separator),
    )
    return separator, head


def _between(content: bytes, mark: bytes, separator: str, first: int, last: int) -> list[NumberedRow]:
    """The rows that start on these lines, without reading those before them."""
    start, number = 0, 1
    while start < len(content) and number + (count := content.count(mark, start, start + _STEP)) < first:
        start, number = start + _STEP, number + count
    while number < first and (found := content.find(mark, start)) >= 0:
        start, number = found + 1, number + 1
    if content.count(b'"', 0, start) % 2:
        # The line lies inside a quoted cell, whose row starts a little earlier; or a mark is astray, and all is well.
        earlier = start
        for back in range(1, min(number, HEADER_SEARCH_ROWS)):
            earlier = content.rfind(mark, 0, earlier - 1) + 1
            if content.count(b'"', earlier, start) % 2:
                start, number = earlier, number - back
                break
    rows: list[NumberedRow] = []
    with suppress(csv.Error):
        records = _records(content[start : start + _HEAD_BYTES], separator, strict=False)
        rows.extend(takewhile(lambda row: row[0] <= last, ((at + number - 1, cells) for at, cells in records)))
    return [row for row in rows if row[0] >= first]


def _long_line(content: bytes, most: int) -> int | None:
    """Where the first line of more than `most` bytes starts."""
    start = 0
    while len(content) - start > most:
        end = content.rfind(b"\n", start, start + most + 1)
        if end < 0 and (end := content.rfind(b"\r", start, start + most + 1)) < 0:
            return start
        start = end + 1
    return None


def _too_long(name: str, row: int) -> DataError:
    return DataError(
        f"{place(name, row)}: the row has more than {limits.megabytes(limits.LINE_BYTES)}, which is the limit. "
        "Look for missing line breaks."
    )


def _separators(content: bytes) -> str:
    declared = re.match(rb'"?sep=([,;\t|])', content)
    return declared[1].decode() if declared else _SEPARATORS


def _records(content: bytes, separator: str, *, strict: bool, name: str = "") -> Iterator[NumberedRow]:
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", "ignore", newline="")
    # A space between a closing quotation mark and the separator is padding, which the strict reader refuses.
    padding = re.compile(rf'(?<=[^"{re.escape(separator)}]") +(?={re.escape(separator)}|\r?$)')
    first_line, quoted = 1, 0

    def trimmed() -> Iterator[str]:
        nonlocal quoted
        for line in lines:
            if '"' in line:
                # Line breaks in quotation marks let one row run on without end.
                if strict and (quoted := quoted + len(line)) > limits.LINE_BYTES:
                    raise _too_long(name, first_line)
                line = padding.sub("", line) if '" ' in line else line
            yield line

    reader = csv.reader(trimmed(), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for cells in reader:
            yield first_line, cells
            first_line, quoted = reader.line_num + 1, 0
    except csv.Error as error:
        if "field limit" in str(error):
            cause = f"a cell has more than {limits.CELL_CHARACTERS:,} characters, which is the limit"
            raise csv.Error(f"row {first_line}: {cause}. Look for quotation marks that do not pair up") from None
        raise csv.Error(f"row {first_line}: the quotation marks do not pair up ({error})") from None


def _rows(reading: Reading, content: bytes, separator: str) -> Iterator[NumberedRow]:
    """Those that are not blank."""
    name, spare, size = reading.name, limits.BLANK_ROWS, 0
    try:
        for row in _records(content, separator, strict=True, name=name):
            number, cells = row
            size += len(cells)
            if size > limits.CELLS or len(cells) > limits.COLUMNS or number > limits.ROWS + HEADER_SEARCH_ROWS:
                limits.check_count(place(name, number), len(cells), limits.COLUMNS, "columns")
                limits.check_count(name, size, limits.CELLS, "cells")
                limits.check_count(name, number, limits.ROWS, "rows")
            if "".join(cells).strip(" \t\r\n\xa0\ufeff\u200b"):
                spare += 1
                yield row
            elif (spare := spare - 1) < 0:
                limits.check_count(name, limits.BLANK_ROWS + 1, limits.BLANK_ROWS, "blank rows", "Delete them")
    except csv.Error as error:
        raise DataError(f"{reading.name}, {error}.") from None


def _head(content: bytes, separator: str, first: int) -> list[NumberedRow]:
    rows: list[NumberedRow] = []
    with suppress(csv.Error):
        records = _records(content[:_HEAD_BYTES], separator, strict=False)
        later = (row for row in islice(records, first + _HEAD_ROWS) if row[0] >= first and filled(row[1]))
        rows.extend((number, cells[: limits.COLUMNS + 1]) for number, cells in islice(later, HEADER_SEARCH_ROWS))
    return rows


def _fit(head: list[NumberedRow], expected: Collection[str]) -> tuple[int, int]:
    if not head:
        return 0, 0
    header = head[header_at(head, expected)][1]
    alike = sum(len(cells) == len(header) for _, cells in head)
    return known_words(header, expected), alike * (len(header) - 1)


def _bulk(
    reading: Reading, content: bytes, separator: str, head: list[NumberedRow], expected: Collection[str]
) -> Sheet | None:
    """Arrow's parser, for a table with one whole row on each line. None for any other, which is read row by row."""
    if not head:
        return None
    header_row, headers, titles = find_header(reading, head, expected)
    start, end, width = 0, len(content), len(headers)
    for _ in range(header_row):
        start = content.find(b"\n", start) + 1
    footers: list[list[str]] = []
    while end > start and len(footers) < HEADER_SEARCH_ROWS:
        line = content.rfind(b"\n", 0, end - 1) + 1
        try:
            cells = next(_records(content[line:end], separator, strict=False), (0, []))[1]
        except csv.Error:
            return None
        if cells and not is_footer(cells, width):
            break
        footers.insert(0, list(cells))
        end = line
    count = content.count(b"\n", start, end - 1) + 1
    if end <= start or not start or content.count(b'"', start, end) % 2 or f'{separator} "'.encode() in content:
        return None
    limits.check_shape(reading.name, count, width)
    names = [str(at) for at in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[start:end]),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if _long_line(content, limits.CELL_CHARACTERS) is not None:
        for column in table.columns:
            limits.check_cell(reading.name, pc.max(pc.binary_length(column)).as_py() or 0)
    frame: pd.DataFrame = table.to_pandas()
    if len(frame) != count or (frame["0"] == headers[0]).any() or (frame["0"] == "").any():
        return None
    frame.index = pd.RangeIndex(header_row + 1, header_row + 1 + count)
    numbered = [(frame.index.stop + at, cells) for at, cells in enumerate(footers) if filled(cells)]
    return Sheet(headers, frame, header_row, titles, list(numbered))
