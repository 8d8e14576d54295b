"""Valid rows into the database and back, with the same types and digits. COPY moves them, for speed."""

import io
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from django.db import connection
from django.db.models import QuerySet
from django.db.models.functions import Length
from numpy.typing import NDArray
from psycopg import sql
from pyarrow import csv

from indexapp.core.blobs import sent_as_bytes
from indexapp.core.frames import pack_arrow, unpack_arrow
from indexapp.marketdata.models import BLOCKS, FACTS, CancelBlock, DatasetBlock, ImportFile, RepeatBlock
from indexapp.marketdata.models.imports import Block
from indexapp.marketdata.schemas import dataset_for
from methodologies.host import Dataset, Kind, dataset_named, superseding

_TYPES = {
    Kind.TEXT: pa.string(),
    Kind.NUMBER: pa.float64(),
    Kind.DATE: pa.timestamp("s"),
    Kind.TIME: pa.timestamp("us", "UTC"),
    Kind.FLAG: pa.bool_(),
}
CANCELLED = -1
"""The `row` of a cancellation. It replaces its record like any later row, and is then left out."""
_BLOCKS_AT_ONCE = 6
_BLOCK_LENGTHS = {"prices": "datetime64[M]", "second_prices": "datetime64[M]", "option_quotes": "datetime64[D]"}


def _schema(dataset: Dataset) -> pa.Schema:
    columns = [(column.name, _TYPES[column.kind]) for column in dataset.columns]
    return pa.schema([*columns, ("row", pa.int64()), ("file_id", pa.int64())])


def _names(dataset: Dataset) -> sql.Composable:
    return sql.SQL(", ").join(map(sql.Identifier, _schema(dataset).names))


def _table_name(dataset: Dataset) -> sql.Identifier:
    return sql.Identifier(FACTS[dataset.name]._meta.db_table)


def block_positions(dataset: Dataset, rows: pd.DataFrame) -> Iterator[tuple[date, NDArray[np.intp]]]:
    """The start of each block that the rows fall in, and the positions of its rows."""
    if dataset.name not in BLOCKS:
        yield date.min, np.arange(len(rows))
        return
    codes, moments = pd.factorize(rows[dataset.dated_by])
    periods = moments.to_numpy("datetime64[s]").astype(_BLOCK_LENGTHS[dataset.name])
    starts, blocks = np.unique(periods, return_inverse=True)
    block = blocks.astype(np.min_scalar_type(len(starts)))[codes]
    positions = np.split(np.argsort(block, kind="stable"), np.bincount(block).cumsum()[:-1])
    yield from zip(starts.tolist(), positions, strict=True)


def _write_blocks(model: type[Block], file: ImportFile, rows: pd.DataFrame) -> None:
    table = pa.Table.from_pandas(rows.drop(columns="source").assign(file_id=file.pk), preserve_index=False)
    positions = block_positions(dataset_named(file.dataset), rows)
    blocks = (model(file=file, start=start, content=pack_arrow(table.take(at))) for start, at in positions)
    while batch := list(islice(blocks, _BLOCKS_AT_ONCE)):
        with sent_as_bytes():
            model._default_manager.bulk_create(batch)


def write_repeats(file: ImportFile, rows: pd.DataFrame) -> None:
    if len(rows):
        _write_blocks(RepeatBlock, file, rows)


def write_cancellations(file: ImportFile, rows: pd.DataFrame) -> None:
    if len(rows):
        _write_blocks(CancelBlock, file, rows.assign(row=CANCELLED))


def cancellations(files: Sequence[ImportFile]) -> QuerySet[CancelBlock]:
    return CancelBlock.objects.filter(file__in=[file for file in files if file.cancelled])


def latest_records(dataset: Dataset, deliveries: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """As `superseding`, less the records whose last word is a cancellation."""
    return _uncancelled(superseding(dataset, deliveries))


def _uncancelled(rows: pd.DataFrame) -> pd.DataFrame:
    gone = rows["row"].to_numpy() == CANCELLED
    return rows[~gone].reset_index(drop=True) if gone.any() else rows


def write_rows(file: ImportFile, rows: pd.DataFrame) -> None:
    dataset = dataset_named(file.dataset)
    if rows.empty:
        return
    if dataset.name not in FACTS:
        _write_blocks(BLOCKS.get(dataset.name, DatasetBlock), file, rows)
        return
    rows = rows.drop(columns="source").assign(file_id=file.pk)
    text = io.BytesIO()
    csv.write_csv(pa.Table.from_pandas(rows, _schema(dataset)), text, csv.WriteOptions(include_header=False))
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT csv)").format(_table_name(dataset), _names(dataset))
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        copy.write(text.getbuffer())


def read_rows(
    name: str, files: Sequence[ImportFile], block: date | None = None, until: date | None = None
) -> pd.DataFrame:
    """The dataset as these files, oldest first, leave it.

    `block` keeps a month of prices or a UTC day of quotes, and `until` also the later ones that start by then.
    """
    if name not in BLOCKS:
        return with_later_facts(name, files, None, 0)
    dataset, repeats = dataset_named(name), needed_repeats(files)
    first = np.datetime64(block).astype(_BLOCK_LENGTHS[name]).item() if block else None
    within = {"start__range": (first, until or first)} if first else {}
    fields = ("start", "file_id", "content")
    blocks = [
        *BLOCKS[name]._default_manager.filter(file__in=files, **within).values_list(*fields),
        *repeats.filter(**within).values_list(*fields),
        *cancellations(files).filter(**within).values_list(*fields),
    ]
    periods = []
    for _, contents in groupby(sorted(blocks, key=lambda stored: stored[:2]), key=lambda stored: stored[0]):
        parts = [_unpacked(dataset, content) for _, _, content in contents]
        periods.append(parts[0] if len(parts) == 1 else _latest(dataset, parts))
    return _uncancelled(_frame(pa.concat_tables(periods) if periods else _schema(dataset).empty_table(), files))


def with_later_facts(name: str, files: Sequence[ImportFile], known: pd.DataFrame | None, count: int) -> pd.DataFrame:
    """As `read_rows`, for a dataset that is not kept by month or day. `known` is what the first `count` files gave."""
    dataset, later = dataset_for(name, files), files[count:]
    blocks = [*needed_repeats(files).filter(file__in=later), *cancellations(later)]
    parts = [_read_facts(dataset, later), *(_unpacked(dataset, each.content) for each in blocks)]
    rows = _frame(pa.concat_tables(parts).sort_by([("file_id", "ascending"), ("row", "ascending")]), later)
    deliveries = [part.reset_index(drop=True) for _, part in rows.groupby("source", observed=True)] or [rows]
    return latest_records(dataset, deliveries if known is None else [known, *deliveries])


def needed_repeats(files: Sequence[ImportFile]) -> QuerySet[RepeatBlock]:
    present = {file.data_import_id for file in files}
    return RepeatBlock.objects.filter(file__in=[file for file in files if not present.issuperset(file.repeats)])


class BlockKey(NamedTuple):
    """It differs whenever the block's rows may. `size` is in stored bytes."""

    parts: tuple[object, ...] = ()
    size: int = 0


def block_keys(name: str, files: Sequence[ImportFile]) -> dict[date, BlockKey]:
    """For each block that `read_rows` would read, oldest first."""
    keys: dict[date, BlockKey] = {}
    for blocks in (BLOCKS[name]._default_manager.filter(file__in=files), needed_repeats(files), cancellations(files)):
        stored = blocks.order_by("pk").values_list("start", "pk", "file__data_import__at", Length("content"))
        for start, pk, at, size in stored:
            known = keys.get(start, BlockKey())
            keys[start] = BlockKey((*known.parts, blocks.model, pk, at), known.size + size)
    return dict(sorted(keys.items()))


def _unpacked(dataset: Dataset, content: bytes | memoryview) -> pa.Table:
    schema = _schema(dataset)
    return unpack_arrow(content).select(schema.names).cast(schema)


def _latest(dataset: Dataset, parts: Sequence[pa.Table]) -> pa.Table:
    """A block's records are single rows, so the last row for each key is the one that stands."""
    rows = pa.concat_tables(parts)
    return rows.filter(pa.array(~rows.select(dataset.key).to_pandas().duplicated(keep="last")))


def _read_facts(dataset: Dataset, files: Sequence[ImportFile]) -> pa.Table:
    if dataset.name not in FACTS:
        blocks = DatasetBlock.objects.filter(file__in=files).values_list("content", flat=True)
        return pa.concat_tables([_schema(dataset).empty_table(), *(_unpacked(dataset, each) for each in blocks)])
    statement = sql.SQL("COPY (SELECT {} FROM {} WHERE file_id = ANY({})) TO STDOUT (FORMAT csv, HEADER)").format(
        _names(dataset), _table_name(dataset), sql.Literal([file.pk for file in files])
    )
    text = io.BytesIO()
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        text.writelines(copy)
    options = csv.ConvertOptions(column_types=_schema(dataset), true_values=["t"], false_values=["f"], null_values=[""])
    return csv.read_csv(pa.BufferReader(text.getbuffer()), convert_options=options)


def _frame(rows: pa.Table, files: Sequence[ImportFile]) -> pd.DataFrame:
    frame: pd.DataFrame = rows.combine_chunks().to_pandas(types_mapper={pa.bool_(): pd.BooleanDtype()}.get)
    position = pd.Index([file.pk for file in files]).get_indexer(pd.Index(frame.pop("file_id")))
    source = pd.Series(pd.Categorical.from_codes(position, pd.Index(map(str, files))))
    frame.insert(len(frame.columns) - 1, "source", source)
    return frame
