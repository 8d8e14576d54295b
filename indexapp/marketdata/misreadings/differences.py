"""The stored records that today's reading does not bear out, and a sentence on how they differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from indexapp.marketdata.comparing import contents
from methodologies.host import Dataset, FileOutcome, listing, number

_DIGITS = 36
"""In bits, about eleven decimal digits. Two readers may add or scale in a different order."""
_EPOCH_GAP = pd.Timedelta(days=1462)


def among(dataset: Dataset, rows: pd.DataFrame, others: pd.DataFrame) -> NDArray[np.bool_]:
    """For each row, whether `others` has its whole record."""
    return np.isin(contents(dataset, _rounded(rows)), contents(dataset, _rounded(others)))


def _rounded(rows: pd.DataFrame) -> pd.DataFrame:
    figures = {name: np.frexp(rows[name].to_numpy()) for name in rows if rows[name].dtype == np.float64}
    return rows.assign(
        **{
            str(name): np.ldexp(np.rint(np.ldexp(part, _DIGITS)), power - _DIGITS)
            for name, (part, power) in figures.items()
        }
    )


def example(
    dataset: Dataset, wrong: pd.DataFrame, today: pd.DataFrame, outcomes: Sequence[FileOutcome]
) -> tuple[int, str]:
    """The number of a row of the `wrong` records, and what is the matter with it."""
    names = dataset.names
    own = wrong[~pd.MultiIndex.from_frame(wrong[names]).isin(pd.MultiIndex.from_frame(today[names]))]
    first = (own if len(own) else wrong).iloc[0]
    row, about = int(first["row"]), " ".join(_shown(first[name]) for name in dataset.key[1:] if first[name] != "")
    about = f"{about} on {_shown(first[dataset.dated_by])}" if pd.notna(first[dataset.dated_by]) else about
    if own.empty:
        twice = wrong[wrong.duplicated(names)]
        return (int(twice["row"].iloc[0]), f"{about} is stored twice") if len(twice) else (row, f"{about} lacks a row")
    same_key = (today[dataset.key] == first[dataset.key]).all(axis=1)
    same_row = today[today["row"] == row]
    twins = today[same_key] if same_key.any() else same_row[(same_row[names] == first[names]).sum(axis=1) > 1]
    if twins.empty:
        left = [each for outcome in outcomes for each in outcome.reading.unmatched.values() if not each.kept]
        why = f", because {left[0].identifier} is unmatched: {left[0].cause}" if left else ""
        return row, f"{about} is not in the file as it reads today{why}"
    twin = twins.iloc[int((twins[names] == first[names]).sum(axis=1).argmax())]
    differing = [name for name in names if _shown(first[name]) != _shown(twin[name])]
    values = listing(f"{name} {_shown(first[name])} instead of {_shown(twin[name])}" for name in differing)
    return row, f"{about} is stored with {values}{_cause(first, twin, differing)}"


def _cause(stored: Any, right: Any, columns: list[str]) -> str:
    for name in columns:
        if name in ("close", "amount", "price") and np.isclose(stored[name], 100 * right[name]):
            return ", as when pence are taken for pounds"
        if isinstance(stored[name], pd.Timestamp) and right[name] - stored[name] == _EPOCH_GAP:
            return ", because the workbook counts its dates from 1904"
        if name == "security_id":
            return ", so the row went to another line"
    return ""


def _shown(value: Any) -> str:
    if pd.isna(value) or value == "":
        return "blank"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return number(value) if isinstance(value, float) else str(value)
