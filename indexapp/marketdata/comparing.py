"""Which of a delivery's records are new, changed or as they stand already."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from indexapp.marketdata.models import BLOCKS, ImportFile
from indexapp.marketdata.snapshots import standing_files
from indexapp.marketdata.storage import block_starts, read_rows
from methodologies.data import Dataset, Table

NEW, CHANGED, UNCHANGED = 0, 1, 2


@dataclass
class Comparison:
    """For each row of a table, the `status` of its record, and whether it `stands` or a later file replaces it."""

    table: Table
    status: NDArray[np.int8]
    stands: NDArray[np.bool_]
    earlier: set[int] = field(default_factory=set)
    """The imports that had brought the unchanged records."""

    def count(self, status: int) -> int:
        return int((self.status == status).sum())

    def rows(self, *statuses: int) -> pd.DataFrame:
        wanted = self.stands & np.isin(self.status, statuses)
        return self.table.rows if wanted.all() else self.table.rows[wanted]


def compare(tables: Sequence[Table]) -> list[Comparison]:
    """Against the imports that stand now. Of two tables with one record, the later decides its status."""
    found = [Comparison(each, np.zeros(len(each.rows), np.int8), np.ones(len(each.rows), bool)) for each in tables]
    for name in dict.fromkeys(table.dataset.name for table in tables):
        own = [each for each in found if each.table.dataset.name == name and len(each.table.rows)]
        stored = standing_files().filter(dataset=name)
        if own and (len(own) > 1 or stored.exists()):
            _compare(own[0].table.dataset, own, list(stored))
    return found


def _compare(dataset: Dataset, found: list[Comparison], files: list[ImportFile]) -> None:
    rows = pd.concat([each.table.rows[dataset.names] for each in found], ignore_index=True)
    sizes = [len(each.table.rows) for each in found]
    owner = np.repeat(np.arange(len(found)), sizes)
    status, stands, earlier = np.zeros(len(rows), np.int8), np.ones(len(rows), bool), np.zeros(len(rows), np.int64)
    imports = np.array([file.data_import_id for file in files], dtype=np.int64)
    for at, stored in _beside_stored(dataset, rows, files):
        part = rows.iloc[at]
        record = _digests(part, list(dataset.record))
        stands[at] = last = owner[at] == pd.Series(owner[at]).groupby(record).transform("max").to_numpy()
        if stored.empty:
            continue
        content = pd.Series(_digests(part, dataset.names) * last).groupby(record).transform("sum").to_numpy()
        known = pd.DataFrame({"content": _digests(stored, dataset.names), "source": stored["source"].cat.codes})
        known = known.groupby(_digests(stored, list(dataset.record))).agg({"content": "sum", "source": "first"})
        place = known.index.get_indexer(pd.Index(record))
        same = known["content"].to_numpy()[place] == content
        status[at] = np.select([place < 0, same], [NEW, UNCHANGED], CHANGED)
        earlier[at] = imports[known["source"].to_numpy()[place]]
    for each, end in zip(found, np.cumsum(sizes), strict=True):
        own = slice(end - len(each.status), end)
        each.status, each.stands = status[own], stands[own]
        each.earlier = set(np.unique(earlier[own][each.status == UNCHANGED]).tolist())


def _beside_stored(
    dataset: Dataset, rows: pd.DataFrame, files: list[ImportFile]
) -> Iterator[tuple[NDArray[Any], pd.DataFrame]]:
    """Positions in `rows`, with the stored rows that may hold their records. Prices go a month at a time."""
    if dataset.name not in BLOCKS:
        yield np.arange(len(rows)), read_rows(dataset.name, files) if files else pd.DataFrame()
        return
    starts = block_starts(dataset, rows)
    for at in pd.Series(starts.view("int64")).groupby(starts.view("int64")).indices.values():
        start = starts[at[0]].item()
        near = [file for file in files if file.last_date and file.last_date >= start]
        stored = read_rows(dataset.name, near, start) if near else pd.DataFrame()
        yield (
            np.asarray(at),
            stored.assign(source=stored["source"].cat.set_categories(list(map(str, files)))) if near else stored,
        )


def _digests(rows: pd.DataFrame, columns: list[str]) -> NDArray[np.uint64]:
    """64 bits for each row. Their sum does not depend on the order of a record's rows."""
    # A missing number has more than one bit pattern.
    figures = {name: rows[name].fillna(np.inf) for name in columns if rows[name].dtype == np.float64}
    return np.asarray(pd.util.hash_pandas_object(rows[columns].assign(**figures), index=False), dtype=np.uint64)
