"""A file's rows as they are, for a person to look at, whether or not a table was found in them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

NumberedRow = tuple[int, Sequence[str]]
COLUMNS_SHOWN = 200
_CHARACTERS_SHOWN = 60
_QUICK_CELLS = 500_000


@dataclass(frozen=True)
class FileRows:
    """`between` gives the rows from one number to another, blank ones too. `last` is the last row's number."""

    last: int
    between: Callable[[int, int], list[NumberedRow]]
    quick: bool
    """Whether the file can be opened again while a person waits."""
    alternatives: Callable[[int], Iterable[list[NumberedRow]]] = lambda last: ()
    """The rows up to a number, as other separators would split them."""

    def blocks(self, spans: Iterable[tuple[int, int]]) -> list[dict[str, Any]]:
        """The `first` and `last` number and the `rows` of each span, in order. Spans that nearly meet are joined."""
        joined: list[list[int]] = []
        for first, last in sorted((max(first, 1), min(last, self.last)) for first, last in spans):
            if joined and first <= joined[-1][1] + 4:
                joined[-1][1] = max(joined[-1][1], last)
            elif first <= last:
                joined.append([first, last])
        return [{"first": first, "last": last, "rows": _cut(self.between(first, last))} for first, last in joined]


def _cut(rows: Iterable[NumberedRow]) -> list[list[Any]]:
    return [[number, [_short(cell) for cell in cells[:COLUMNS_SHOWN]]] for number, cells in rows]


def _short(cell: str) -> str:
    return cell if len(cell) <= _CHARACTERS_SHOWN else f"{cell[: _CHARACTERS_SHOWN - 1]}…"


def listed_rows(rows: Sequence[NumberedRow]) -> FileRows:
    """Of a worksheet, whose blank rows are not listed."""

    def between(first: int, last: int) -> list[NumberedRow]:
        start = bisect_left(rows, first, key=lambda row: row[0])
        found = dict(rows[start : start + last - first + 1])
        return [(number, found.get(number, ())) for number in range(first, last + 1)]

    return FileRows(rows[-1][0] if rows else 0, between, sum(len(cells) for _, cells in rows) <= _QUICK_CELLS)


def frame_rows(frame: pd.DataFrame) -> FileRows:
    """Of a file whose header is not one of its rows."""

    def between(first: int, last: int) -> list[NumberedRow]:
        part = frame.iloc[first - 1 : last, :COLUMNS_SHOWN].astype("str").fillna("")
        return list(enumerate(part.to_numpy().tolist(), start=first))

    return FileRows(len(frame), between, frame.size <= 10 * _QUICK_CELLS)
