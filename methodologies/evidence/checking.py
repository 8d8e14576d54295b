"""Whether a recalculation gives what was recorded."""

from typing import Any

import pandas as pd

from methodologies.engine.result import Result
from methodologies.phrases import counted, listing

_MOST = 50


def differences(recorded: pd.DataFrame, recorded_hash: str, result: Result) -> list[str]:
    """Sentences, with changes of status first; none if the hash and every line's every value are the same.

    `recorded` is the earlier `lines`, by security id. Numbers are compared exactly, and two missing values are equal.
    """
    lines, found = result.lines, []
    if result.hash != recorded_hash:
        found.append(f"The hash is {result.hash}; the record has {recorded_hash}.")
    for ids, fate in (
        (recorded.index.difference(lines.index), "In the record, but not in the recalculation"),
        (lines.index.difference(recorded.index), "In the recalculation, but not in the record"),
    ):
        if len(ids):
            found.append(f"{fate}: {listing(ids, most=10)}.")
    shared, first = lines.index.intersection(recorded.index), ["status", "rule", "weight"]
    for column in dict.fromkeys([*first, *lines.columns.intersection(recorded.columns)]):
        was, now = recorded[column][shared], lines[column][shared]
        changed = shared[(was != now) & ~(was.isna() & now.isna())]
        found += [f"{name}: {column} is {_shown(now[name])}; the record has {_shown(was[name])}." for name in changed]
    if len(found) > _MOST:
        return [*found[:_MOST], f"And {counted(len(found) - _MOST, 'more difference')}."]
    return found


def _shown(value: Any) -> str:
    return "no value" if pd.isna(value) or value == "" else str(value)
