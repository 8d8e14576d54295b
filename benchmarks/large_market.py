"""A market of any size: copies of the demo's companies, each with other ids and another size."""

from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from methodologies.demo import generate

_IDS = ("security_id", "company_id", "underlying_id", "new_security_id", "ticker")


def write(history: Path, last_day: Path, copies: int, first: date, last: date) -> tuple[int, int]:
    """The last day's prices go to a folder of their own. Returns the numbers of securities and of prices."""
    frames = generate(last, since=first)
    counts = frames["securities"]["security_id"].nunique() * copies, len(frames["prices"]) * copies
    prices = frames["prices"]
    latest = prices["date"] == pd.Timestamp(last)
    _write(last_day / "prices.parquet", prices[latest], copies)
    for name, rows in (frames | {"prices": prices[~latest]}).items():
        _write(history / f"{name}.parquet", rows, copies if set(_IDS) & set(rows) else 1)
    return counts


def _write(path: Path, rows: pd.DataFrame, copies: int) -> None:
    path.parent.mkdir(exist_ok=True)
    tables = [pa.Table.from_pandas(_copy(rows, number), preserve_index=False) for number in range(copies)]
    pq.write_table(pa.concat_tables(tables), path)


def _copy(rows: pd.DataFrame, number: int) -> pd.DataFrame:
    rows = rows.drop(columns="isin", errors="ignore")
    for column in set(_IDS) & set(rows):
        rows[column] = rows[column].astype("category").map(lambda name: name and f"{name}X{number}", na_action="ignore")
    if "shares" in rows:
        rows["shares"] *= 1 + number / 8
    return rows
