"""Answers kept for the next caller, within a bound on memory."""

from collections.abc import Callable, Hashable, Sized
from threading import Lock
from typing import Any, TypeVar

_T = TypeVar("_T")
# Six million rows, about half a gigabyte at most: enough for a family to share ten years of quarterly events.
_MOST_ROWS = 6_000_000
_LEAST_ROWS_EACH = 250


class BoundedCache:
    """Keeps answers up to a number of rows in all. The one that was used longest ago goes first."""

    def __init__(self, most_rows: int | None = None) -> None:
        self._kept: dict[Hashable, tuple[Any, int]] = {}
        self._rows, self._most_rows, self._lock = 0, most_rows, Lock()

    def get(self, key: Hashable, make: Callable[[], _T]) -> _T:
        with self._lock:
            if kept := self._kept.pop(key, None):
                self._kept[key] = kept
        answer: _T = kept[0] if kept else make()
        if not kept:
            self._keep(key, answer)
        return answer

    def _keep(self, key: Hashable, answer: object) -> None:
        parts = answer if isinstance(answer, tuple) else (answer,)
        rows = max(sum(len(part) for part in parts if isinstance(part, Sized)), _LEAST_ROWS_EACH)
        with self._lock:
            self._rows += rows - self._kept.pop(key, (None, 0))[1]
            self._kept[key] = (answer, rows)
            while self._rows > (self._most_rows or _MOST_ROWS) and len(self._kept) > 1:
                self._rows -= self._kept.pop(next(iter(self._kept)))[1]
