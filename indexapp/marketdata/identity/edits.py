"""A copy of the stored data to work on, and the import that would leave the data as the copy stands."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from indexapp.marketdata.comparing import Comparison, compare, contents, digests
from indexapp.marketdata.models import BLOCKS, ImportFile
from indexapp.marketdata.snapshots import current_files
from indexapp.marketdata.storage import block_keys, read_rows
from methodologies.host import Table, dataset_named, datasets_of, with_origin


class Edits:
    """`edits[name]` is a dataset's rows, and can be set. Of prices it holds only those of `security_ids`.

    The imports `without` are left out, to see what lies beneath them.
    """

    def __init__(self, security_ids: Collection[str] = (), without: Collection[int | None] = ()) -> None:
        self._security_ids, self._without = list(security_ids), list(without)
        self._files: dict[str, list[ImportFile]] = {}
        self._stored: dict[str, pd.DataFrame] = {}
        self._edited: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._stored:
            self._files[name] = list(current_files().filter(dataset=name).exclude(data_import__in=self._without))
            self._stored[name] = self._read(name, self._files[name]).astype({"source": "str"})
        return self._edited.get(name, self._stored[name])

    def __setitem__(self, name: str, rows: pd.DataFrame) -> None:
        if rows is not self[name]:
            self._edited[name] = rows.reset_index(drop=True)

    def _read(self, name: str, files: list[ImportFile]) -> pd.DataFrame:
        if name not in BLOCKS or not (starts := block_keys(name, files)):
            return read_rows(name, files)
        months = (read_rows(name, files, start) for start in starts)
        return pd.concat([rows[rows["security_id"].isin(self._security_ids)] for rows in months], ignore_index=True)

    def add(self, name: str, rows: Iterable[Mapping[Any, Any]]) -> None:
        """A column that a row lacks is blank."""
        known = self[name]
        blank = {column: "" for column in known if pd.api.types.is_string_dtype(known[column])} | {"row": 0}
        new = pd.DataFrame([blank | dict(row) for row in rows], columns=known.columns).astype(known.dtypes.to_dict())
        self[name] = pd.concat([known, new], ignore_index=True)

    def comparisons(self, source: str) -> list[Comparison]:
        """One for each dataset that differs. `source` stands for a file's name."""
        found = (self._comparison(name, source) for name in datasets_of() if name in self._edited)
        return [each for each in found if each.has_news]

    def _comparison(self, name: str, source: str) -> Comparison:
        dataset, before, after = dataset_named(name), self._stored[name], self._edited[name]
        news = after[~np.isin(contents(dataset, after), contents(dataset, before))]
        lost = before[~np.isin(contents(dataset, before), contents(dataset, after))]
        gone = lost[~np.isin(digests(lost, list(dataset.record)), digests(news, list(dataset.record)))]
        rows = with_origin(news[dataset.names].reset_index(drop=True), source, range(1, len(news) + 1))
        (found,) = compare([Table(dataset, source, rows)])
        found.cancelled = with_origin(gone[dataset.names].reset_index(drop=True), source, gone["row"])
        sources = {*news["source"], *lost["source"]}
        found.builds_on = {file.data_import_id for file in self._files[name] if str(file) in sources}
        return found
