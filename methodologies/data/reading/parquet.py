"""Parquet to an Arrow table, within the limits. A repeated value is stored once, so a file's size bounds nothing."""

from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from methodologies.data.reading import limits
from methodologies.data.reading.state import place
from methodologies.errors import DataError
from methodologies.phrases import listing

_USUAL_CELL_BYTES = 16
_BATCH_ROWS = 65_536
_BATCH_BYTES = 64 * limits.MB
_UNITS_A_DAY = {"day": 1} | {unit: 86_400 * 1000**at for at, unit in enumerate(("s", "ms", "us", "ns"))}
_FIRST_DAY, _LAST_DAY = ((day - date(1970, 1, 1)).days for day in (date.min, date.max))
_SHARED_PREFIXES = "DELTA_BYTE_ARRAY"


def parquet_table(name: str, content: bytes) -> pa.Table:
    """A damaged file raises what Arrow raises."""
    if content.endswith(b"PAR1") and (stated := int.from_bytes(content[-8:-4], "little")) < len(content):
        limits.check_part(name, "its metadata", stated, limits.PARQUET_METADATA_BYTES, "Write fewer row groups")
    file = pq.ParquetFile(pa.BufferReader(content))
    about, schema = file.metadata, file.schema_arrow
    if nested := [
        field.name for field in schema if pa.types.is_nested(getattr(field.type, "storage_type", field.type))
    ]:
        columns = listing(nested, most=5)
        raise DataError(f"{name}: the column {columns} holds lists or records; expected one value a cell.")
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    rows = max(about.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(name, rows, about.num_columns)
    stored = sum(group.total_byte_size for group in groups)
    limits.check_unpacked(name, stored)
    limits.check_parquet_cells(name, len(content), rows * about.num_columns)
    _check_size(name, content, stored, rows * about.num_columns)
    batch_rows = min(_BATCH_ROWS, max(1, _BATCH_BYTES // _longest_row(name, content, about)))
    batches, size, count = [], 0, 0
    for batch in file.iter_batches(batch_rows, use_threads=False):
        batches.append(batch)
        size += sum(_size(name, column) for column in batch.columns)
        count += batch.num_rows * batch.num_columns
        limits.check_parquet_cells(name, len(content), count)
        _check_size(name, content, size, count)
    table = pa.Table.from_batches(batches, schema)
    # Arrow takes text to be UTF-8 without looking, and what uses it later fails.
    table.validate(full=True)
    for field, column in zip(schema, table.columns, strict=True):
        _check_years(name, field.name, column)
    return table


def _check_years(name: str, header: str, column: pa.ChunkedArray) -> None:
    """Seconds that were stored as days or milliseconds give years that nothing can print."""
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        stored = column.cast(pa.int32() if column.type.bit_width == 32 else pa.int64())
        a_day = _UNITS_A_DAY[getattr(column.type, "unit", "day" if column.type.bit_width == 32 else "ms")]
        for end in pc.min_max(stored).as_py().values():
            if end is not None and not _FIRST_DAY <= end // a_day <= _LAST_DAY:
                row = pc.index(stored, end).as_py() + 1
                raise DataError(f"{place(name, row)}: {header} is a date outside the years 1 to 9999. Check its unit.")


def _check_size(name: str, content: bytes, size: int, cells: int) -> None:
    """A list that is repeated each day packs very well, so only what is beyond a cell's usual size counts."""
    limits.check_growth(
        name, len(content), size - _USUAL_CELL_BYTES * cells, "write it as CSV", limits.FREE_PARQUET_BYTES
    )
    limits.check_unpacked(name, size // 2)


def _longest_row(name: str, content: bytes, about: pq.FileMetaData) -> int:
    """The most bytes that one more row can add, found without writing out any repeated text."""
    columns = [about.schema.column(at) for at in range(about.num_columns)]
    texts = [at for at, column in enumerate(columns) if column.physical_type == "BYTE_ARRAY"]
    file = pq.ParquetFile(pa.BufferReader(content), metadata=about, read_dictionary=texts)
    longest = 0
    for number in range(about.num_row_groups):
        group = about.row_group(number)
        chunks = [group.column(at) for at in texts]
        # Such a value may repeat all of the one before, and can be as long as everything that is stored.
        size = sum(each.total_uncompressed_size for each in chunks if _SHARED_PREFIXES in each.encodings)
        if coded := [each.path_in_schema for each in chunks if "DICTIONARY" in " ".join(each.encodings)]:
            # The first row comes with the whole dictionary.
            first = next(file.iter_batches(1, [number], coded, use_threads=False), None)
            size += sum(_longest(name, column) for column in (first.columns if first else ()))
        longest = max(longest, size)
    return longest + sum(max(8, column.length) for column in columns) + 1


def _lengths(values: pa.Array) -> pa.Array | None:
    """In bytes; None for what is not text."""
    kinds = (pa.types.is_string, pa.types.is_large_string, pa.types.is_binary, pa.types.is_large_binary)
    if pa.types.is_string_view(values.type) or pa.types.is_binary_view(values.type):
        return pc.binary_length(values.cast(pa.large_binary()))
    return pc.binary_length(values) if any(is_kind(values.type) for is_kind in kinds) else None


def _longest(name: str, column: pa.Array) -> int:
    column = getattr(column, "storage", column)
    lengths = _lengths(column.dictionary if pa.types.is_dictionary(column.type) else column)
    longest = 0 if lengths is None else int(pc.max(lengths).as_py() or 0)
    limits.check_cell(name, longest)
    return longest


def _size(name: str, column: pa.Array) -> int:
    """With every repeat written out, as it is once the cells are read."""
    if column.nbytes > limits.CELL_CHARACTERS:
        _longest(name, column)
    if pa.types.is_dictionary(column.type) and (lengths := _lengths(column.dictionary)) is not None:
        return int(column.nbytes + (pc.sum(lengths.take(column.indices)).as_py() or 0))
    return int(column.nbytes)
