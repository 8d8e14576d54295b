"""Whether a recalculation gives what was recorded."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.engine.result import Result
from methodologies.phrases import counted, listing

_MOST = 50
SOLVED = ("weight", "awf", "index_shares")
# The first release solved with BLAS, whose last digits depend on the processor. They agree to about 1e-14.
PRECISION = 1e-11


def differences(recorded: pd.DataFrame, recorded_hash: str, result: Result) -> list[str]:
    """Sentences, with changes of status first; none if every line's every value is the same, and gives the hash.

    `recorded` is the earlier `lines`, by security id. Two missing values are equal. Numbers are compared exactly, but
    solved ones to `PRECISION` if the record's own figures give its hash.
    """
    lines, found = result.lines, []
    is_whole = gives_hash(recorded, recorded_hash, result)
    for ids, fate in (
        (recorded.index.difference(lines.index), "In the record, but not in the recalculation"),
        (lines.index.difference(recorded.index), "In the recalculation, but not in the record"),
    ):
        if len(ids):
            found.append(f"{fate}: {listing(ids, most=10)}.")
    for column in dict.fromkeys(["status", "rule", "weight", *lines.columns.intersection(recorded.columns)]):
        was, now = recorded[column], lines[column]
        names = changed(was, now, PRECISION if is_whole and column in SOLVED else 0)
        found += [f"{name}: {column} is {_shown(now[name])}; the record has {_shown(was[name])}." for name in names]
    if result.hash != recorded_hash and (found or not is_whole):
        found.insert(0, f"The hash is {result.hash}; the record has {recorded_hash}.")
    if len(found) > _MOST:
        return [*found[:_MOST], f"And {counted(len(found) - _MOST, 'more difference')}."]
    return found


def gives_hash(recorded: pd.DataFrame, recorded_hash: str, result: Result) -> bool:
    """Whether the recorded lines have the recorded hash, as lines of the result's index and event."""
    return replace(result, line_table=ArrayTable.of(recorded)).hash == recorded_hash


def gives_constituents(recorded: pd.DataFrame, recorded_hash: str, result: Result) -> bool:
    """Whether the result has the recorded hash, but for digits beyond `PRECISION`. Excluded lines may differ."""
    lines, solved = result.constituents, recorded.reindex(result.constituents.index)[list(SOLVED)]
    if any(len(changed(solved[column], lines[column], PRECISION)) for column in SOLVED):
        return False
    return gives_hash(lines.assign(**{column: solved[column] for column in SOLVED}), recorded_hash, result)


def changed(was: "pd.Series[Any]", now: "pd.Series[Any]", precision: float = 0) -> "pd.Index[str]":
    """The ids that are in both, with different values."""
    shared = now.index.intersection(was.index)
    was, now = was[shared], now[shared]
    if precision:
        return shared[~np.isclose(was, now, rtol=precision, atol=0, equal_nan=True)]
    return shared[(was != now) & ~(was.isna() & now.isna())]


def _shown(value: Any) -> str:
    return "no value" if pd.isna(value) or value == "" else str(value)
