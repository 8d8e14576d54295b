"""Stored prices as matrices, read a month at a time."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date

from indexapp.core.memory import release_memory
from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.storage import block_keys, read_rows
from methodologies.data import Prices

_MANY_CELLS = 10_000_000


class PriceReader:
    """It keeps the prices that it read last, and reads only the months that differ from them."""

    def __init__(self) -> None:
        self._kept: tuple[dict[date, tuple[object, ...]], Prices] | None = None

    def read(self, files: Sequence[ImportFile]) -> Prices:
        keys = block_keys("prices", files)
        if not keys:
            return Prices(read_rows("prices", files))
        if self._kept is None or self._kept[0] != keys:
            self._kept = keys, Prices.joined([self._month(start, key, files) for start, key in keys.items()])
            if self._kept[1].close.size > _MANY_CELLS:
                release_memory()
        return self._kept[1]

    def _month(self, start: date, key: tuple[object, ...], files: Sequence[ImportFile]) -> Prices:
        if self._kept and self._kept[0].get(start) == key:
            return self._kept[1].between(start, start.replace(day=monthrange(start.year, start.month)[1]))
        return Prices(read_rows("prices", files, start))
