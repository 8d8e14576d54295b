"""For pages that query the fact tables: the rows that stand only as a later file's repeats, and those cancelled."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

import pyarrow as pa
from django.db.models import Q, QuerySet
from pyarrow import compute

from indexapp.core.frames import unpack_arrow
from indexapp.marketdata.models import FACTS, DatasetBlock, ImportFile
from indexapp.marketdata.models.imports import Block
from indexapp.marketdata.models.securities import Security
from indexapp.marketdata.snapshots import current_files
from indexapp.marketdata.storage import cancellations, needed_repeats
from methodologies.host import DATASETS, Kind, dataset_named


def stored_rows(name: str, files: Sequence[ImportFile], **subject: str) -> Iterable[dict[str, Any]]:
    """The rows that these files brought as new or changed, each with its `file_id` and `row`. Not for prices."""
    if name not in FACTS:
        return _rows_in(name, DatasetBlock.objects.filter(file__in=files), subject)
    rows = FACTS[name]._default_manager.filter(file__in=files, **subject)
    found: Iterable[dict[str, Any]] = rows.values(*DATASETS[name].names, "file_id", "row")
    return found


def repeated_rows(name: str, files: Sequence[ImportFile], **subject: str) -> Iterator[dict[str, Any]]:
    """The repeats that a calculation on these files reads, each as `values()` would give it."""
    return _rows_in(name, needed_repeats(files), subject)


def is_cancelled(name: str, files: Sequence[ImportFile]) -> Callable[[Mapping[str, Any]], bool]:
    """A test of whether one of these files cancels a row, which must have its record's columns and `file_id`."""
    record, last = dataset_named(name).record, {}
    for row in _rows_in(name, cancellations(files).order_by("file_id"), {}):
        last[tuple(row[column] for column in record)] = row["file_id"]
    return lambda row: bool(row["file_id"] < last.get(tuple(row[column] for column in record), 0))


def _rows_in(name: str, blocks: Iterable[Block], subject: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    dates = [column.name for column in dataset_named(name).columns if column.kind is Kind.DATE]
    for block in blocks:
        rows = unpack_arrow(block.content)
        for column, value in subject.items():
            rows = rows.filter(compute.field(column) == value)
        for column in dates:
            rows = rows.set_column(rows.column_names.index(column), column, rows[column].cast(pa.date32()))
        yield from rows.to_pylist()


def current_securities() -> QuerySet[Security]:
    """Every securities row that a calculation reads. For a repeat, it is the withdrawn row with the same values."""
    found = current_files().filter(dataset="securities").values_list("pk", "data_import__at", "cancelled")
    files = tuple((pk, at) for pk, at, _ in found)
    rows = Security._base_manager.filter(Q(file__in=[pk for pk, _ in files]) | Q(pk__in=_originals(files)))
    return rows.exclude(pk__in=_cancelled(files)) if any(count for _, _, count in found) else rows


@lru_cache(maxsize=1)
def _cancelled(standing: tuple[tuple[int, datetime], ...]) -> list[int]:
    files = list(ImportFile.objects.filter(pk__in=[pk for pk, _ in standing], cancelled__gt=0))
    ids = {row["security_id"] for row in _rows_in("securities", cancellations(files), {})}
    rows = Security._base_manager.filter(security_id__in=ids).values("pk", "date", "security_id", "file_id")
    return [row["pk"] for row in filter(is_cancelled("securities", files), rows)]


@lru_cache(maxsize=1)
def _originals(standing: tuple[tuple[int, datetime], ...]) -> list[int]:
    """The times tell apart two files that were given one id, before and after a restore."""
    names, file_ids = DATASETS["securities"].names, [pk for pk, _ in standing]
    rows = repeated_rows("securities", list(ImportFile.objects.filter(pk__in=file_ids)))
    last_repeat: dict[tuple[Any, ...], int] = {}
    for row in rows:
        content = tuple(row[name] for name in names)
        last_repeat[content] = max(row["file_id"], last_repeat.get(content, 0))
    if not last_repeat:
        return []
    withdrawn = Security._base_manager.exclude(file__in=file_ids).values_list("pk", "file_id", *names)
    return [pk for pk, file_id, *values in withdrawn if file_id < last_repeat.get(tuple(values), 0)]
