"""Files to untyped tables whose index is the row number that a person sees in the file."""

from collections.abc import Collection
from contextlib import suppress
from itertools import islice
from pathlib import Path, PurePath

import pandas as pd
import pyarrow as pa

from methodologies.data.reading import limits
from methodologies.data.reading.archives import SUFFIXES, TABLE_SUFFIXES, inner_name, unpack
from methodologies.data.reading.decoding import as_utf8
from methodologies.data.reading.excerpts import FileRows, frame_rows
from methodologies.data.reading.headers import added_words
from methodologies.data.reading.numbers import decimal_marks
from methodologies.data.reading.parquet import parquet_table
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.reading.text import open_text, text_sheet
from methodologies.data.reading.workbooks import XLS_MARK, workbook_sheet
from methodologies.errors import DataError
from methodologies.phrases import listing

_SAMPLE_CELLS = 20_000


def read_bytes(path: Path) -> bytes:
    try:
        limits.check_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path}: cannot be read ({error.strerror}).") from None


def read_table(filename: str, content: bytes, expected: Collection[str]) -> pd.DataFrame:
    """The header is the first row that names the most `expected` columns; rows above it are titles."""
    name, content = only_file(filename, content)
    reading = Reading(name)
    sheet = read_sheet(reading, content, expected)
    note_margins(reading, sheet)
    for at, column in enumerate(sheet.names):
        if column in expected:
            sheet.mark_read([at], column)
    frame = sheet.cells.set_axis(sheet.names, axis=1)
    frame.attrs.update(
        header_row=sheet.header_row,
        warnings=reading.warnings,
        decimal_marks=reading.decimal_marks,
        point_by_default=reading.point_by_default,
        from_1904=reading.from_1904,
    )
    return frame


def only_file(filename: str, content: bytes) -> tuple[str, bytes]:
    first, *others = islice(unpack(filename, content), 2)
    if others:
        raise DataError(f"{filename}: the archive holds several files; expected one.")
    return first


def read_sheet(reading: Reading, content: bytes, expected: Collection[str] = ()) -> Sheet:
    """The content decides how a file is read, since downloads are often named .xls when they are text."""
    suffix = PurePath(inner_name(reading.name)).suffix.lower()
    if suffix and suffix not in TABLE_SUFFIXES and reading.name.lower().endswith(suffix):
        raise DataError(f"{reading.name}: unknown file type; expected {listing(SUFFIXES, 'or')}.")
    if suffix == ".parquet" or content.startswith(b"PAR1\x15"):
        sheet = _parquet_sheet(reading.name, content)
        reading.rows = frame_rows(sheet.cells)
        return sheet
    expected = {*expected, *added_words(reading.datasets)}
    if suffix == ".xlsx" or content.startswith((b"PK\x03\x04", XLS_MARK)):
        sheet = workbook_sheet(reading, content, expected)
    else:
        content = as_utf8(reading, content)
        if content[:200].lstrip().lower().startswith((b"<?xml", b"<html", b"<!doctype")):
            raise DataError(f"{reading.name}: this is a web page or XML. Open it and save it as XLSX or CSV.")
        sheet = text_sheet(reading, content, expected)
    sample = sheet.cells.iloc[: _SAMPLE_CELLS // len(sheet.headers) + 1]
    reading.decimal_marks = decimal_marks(pd.Series(sample.to_numpy().ravel(), dtype="str"))
    return sheet


def read_rows(reading: Reading, content: bytes) -> FileRows | None:
    """The file as it is, whatever is wrong with its table. None if it cannot be opened."""
    with suppress(DataError):
        if content.startswith((b"PAR1", b"PK\x03\x04", XLS_MARK)):
            read_sheet(reading, content)
        else:
            open_text(reading, as_utf8(reading, content), ())
    return reading.rows


def note_margins(reading: Reading, sheet: Sheet) -> None:
    if sheet.titles:
        reading.warn("a title above the header is not read.", [number for number, _ in sheet.titles])
    if notes := [number for number, _ in sheet.footers if not reading.cut_at or number < reading.cut_at]:
        reading.warn("a note or total below the table is not read.", notes)


def _parquet_sheet(name: str, content: bytes) -> Sheet:
    try:
        table = parquet_table(name, content)
        table = table.select([at for at, field in enumerate(table.schema) if not _is_row_counter(field)])
        kept = list(table.schema)
        if not kept:
            raise DataError(f"{name}: the file is empty.")
        headers = ["" if field.name.startswith("__index_level") else field.name for field in kept]
        table = table.rename_columns([str(at) for at in range(len(kept))])
        frame: pd.DataFrame = table.to_pandas(date_as_object=False, ignore_metadata=True)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise DataError(f"{name}: not a readable Parquet file ({error}).") from None
    return Sheet(headers, frame.set_axis(pd.RangeIndex(1, len(frame) + 1)))


def _is_row_counter(field: pa.Field) -> bool:
    return bool(field.name.startswith("__index_level") and not pa.types.is_temporal(field.type))
