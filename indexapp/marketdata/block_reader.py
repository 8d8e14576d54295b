"""A long dataset of securities as rows, read a month at a time."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.storage import BlockKey, block_keys, read_rows


class BlockReader:
    """It keeps the rows that it read last, and reads only the months that differ from them.

    Months are in order, and `security_id` is a categorical: text would nearly double the memory.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._kept: dict[tuple[date, BlockKey], pd.DataFrame] = {}

    def read(self, files: Sequence[ImportFile]) -> pd.DataFrame:
        keys = list(block_keys(self._name, files).items())
        if not keys:
            return read_rows(self._name, files)
        months = [self._kept[key] if key in self._kept else self._month(files, key[0]) for key in keys]
        coded = ["security_id", "source"]
        rows = pd.concat([month.drop(columns=coded) for month in months], ignore_index=True)
        for name in coded:
            rows[name] = union_categoricals([month[name] for month in months])
        rows = rows[months[0].columns]
        ends = np.cumsum([len(month) for month in months]).tolist()
        self._kept = {key: rows.iloc[start:end] for key, start, end in zip(keys, [0, *ends], ends, strict=False)}
        return rows

    def _month(self, files: Sequence[ImportFile], start: date) -> pd.DataFrame:
        return read_rows(self._name, files, start).astype({"security_id": "category", "row": np.int32})
