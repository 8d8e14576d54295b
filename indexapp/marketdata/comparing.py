"""Which of a delivery's records are new, changed or as they stand already."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from indexapp.marketdata.models import BLOCKS, ImportFile
from indexapp.marketdata.snapshots import current_files
from indexapp.marketdata.storage import block_positions, read_rows
from methodologies.host import Dataset, Table

NEW, CHANGED, UNCHANGED = 0, 1, 2


@dataclass
class Comparison:
    """For each row of a table, the `status` of its record, and whether it `stands` or a later file replaces it."""

    table: Table
    status: NDArray[np.int8]
    stands: NDArray[np.bool_]
    earlier: set[int] = field(default_factory=set)
    """The imports that had brought the unchanged records."""
    cancelled: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The standing records that go, and that the table does not replace."""
    builds_on: set[int] = field(default_factory=set)
    """The imports that cannot be withdrawn while its rows stand."""

    @property
    def has_news(self) -> bool:
        return bool((self.status != UNCHANGED).any() or len(self.cancelled))

    def count(self, status: int) -> int:
        return int((self.status == status).sum())

    def rows(self, *statuses: int) -> pd.DataFrame:
        wanted = self.stands & np.isin(self.status, statuses)
        return self.table.rows if wanted.all() else self.table.rows[wanted]


_Piece = tuple[Comparison, NDArray[np.intp]]


def compare(tables: Sequence[Table]) -> list[Comparison]:
    """Against the imports that stand now. Of two tables with one record, the later decides its status."""
    found = [Comparison(each, np.zeros(len(each.rows), np.int8), np.ones(len(each.rows), bool)) for each in tables]
    for name in dict.fromkeys(table.dataset.name for table in tables):
        own = [each for each in found if each.table.dataset.name == name and len(each.table.rows)]
        stored = current_files().filter(dataset=name)
        if own and (len(own) > 1 or stored.exists()):
            _compare(own[0].table.dataset, own, list(stored))
    return found


def _compare(dataset: Dataset, found: list[Comparison], files: list[ImportFile]) -> None:
    imports = np.array([file.data_import_id for file in files], dtype=np.int64)
    for pieces, stored in _beside_stored(dataset, found, files):
        rows = pd.concat([each.table.rows[dataset.names].iloc[at] for each, at in pieces], ignore_index=True)
        owner = np.repeat(np.arange(len(pieces)), [len(at) for _, at in pieces])
        record = digests(rows, list(dataset.record))
        stands = owner == pd.Series(owner).groupby(record).transform("max").to_numpy()
        status, earlier = np.full(len(rows), NEW), np.zeros(len(rows), np.int64)
        if not stored.empty:
            content = pd.Series(digests(rows, dataset.names) * stands).groupby(record).transform("sum").to_numpy()
            known = pd.DataFrame({"content": digests(stored, dataset.names), "source": stored["source"].cat.codes})
            known = known.groupby(digests(stored, list(dataset.record))).agg({"content": "sum", "source": "first"})
            place = known.index.get_indexer(pd.Index(record))
            status = np.select([place < 0, known["content"].to_numpy()[place] == content], [NEW, UNCHANGED], CHANGED)
            earlier = imports[known["source"].to_numpy()[place]]
        for number, (each, at) in enumerate(pieces):
            own = owner == number
            each.status[at], each.stands[at] = status[own], stands[own]
            each.earlier.update(np.unique(earlier[own & (status == UNCHANGED)]).tolist())


def _beside_stored(
    dataset: Dataset, found: list[Comparison], files: list[ImportFile]
) -> Iterator[tuple[list[_Piece], pd.DataFrame]]:
    """Rows that may share records, with the stored rows that may hold those. Prices go a month at a time."""
    if dataset.name not in BLOCKS:
        whole = [(each, np.arange(len(each.status))) for each in found]
        yield whole, read_rows(dataset.name, files) if files else pd.DataFrame()
        return
    blocks: dict[date, list[_Piece]] = {}
    for each in found:
        for start, at in block_positions(dataset, each.table.rows):
            blocks.setdefault(start, []).append((each, at))
    for start, pieces in blocks.items():
        if near := [file for file in files if file.last_date and file.last_date >= start]:
            stored = read_rows(dataset.name, near, start)
            yield pieces, stored.assign(source=stored["source"].cat.set_categories(list(map(str, files))))
        elif len(pieces) > 1:
            yield pieces, pd.DataFrame()


def contents(dataset: Dataset, rows: pd.DataFrame) -> NDArray[np.uint64]:
    """For each row, a digest of its whole record."""
    records = digests(rows, list(dataset.record))
    return np.asarray(pd.Series(digests(rows, dataset.names)).groupby(records).transform("sum"), dtype=np.uint64)


def digests(rows: pd.DataFrame, columns: list[str]) -> NDArray[np.uint64]:
    """64 bits for each row. Their sum does not depend on the order of a record's rows."""
    # A missing number has more than one bit pattern.
    figures = {name: rows[name].fillna(np.inf) for name in columns if rows[name].dtype == np.float64}
    return np.asarray(pd.util.hash_pandas_object(rows[columns].assign(**figures), index=False), dtype=np.uint64)
