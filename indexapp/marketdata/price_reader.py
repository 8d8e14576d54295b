"""Stored prices as matrices, read a few months at a time."""

from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate, groupby

from indexapp.core.memory import release_memory
from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.storage import BlockKey, block_keys, read_rows
from methodologies.host import Prices

_BYTES_AT_ONCE = 2_000_000
_MANY_CELLS = 10_000_000


class PriceReader:
    """It keeps the prices that it read last, and reads only the months that differ from them."""

    def __init__(self) -> None:
        self._kept: tuple[dict[date, BlockKey], Prices] | None = None

    def read(self, files: Sequence[ImportFile]) -> Prices:
        keys = block_keys("prices", files)
        if not keys:
            return Prices(read_rows("prices", files))
        if self._kept is None or self._kept[0] != keys:
            # First what the last market worked out, since the old and the new prices are about to be held together.
            self._release_if_large()
            # A month whose closes are all cancelled has no days.
            spans = [span for span in self._spans(keys, files) if len(span.dates)]
            self._kept = keys, Prices.joined(spans) if spans else Prices(read_rows("prices", files))
            del spans
            self._release_if_large()
        return self._kept[1]

    def _release_if_large(self) -> None:
        if self._kept and self._kept[1].close.size > _MANY_CELLS:
            release_memory()

    def _spans(self, keys: dict[date, BlockKey], files: Sequence[ImportFile]) -> Iterator[Prices]:
        kept_keys, kept = self._kept or ({}, None)
        sizes = dict(zip(keys, accumulate(key.size for key in keys.values()), strict=True))
        spans = groupby(keys, lambda start: (kept_keys.get(start) == keys[start], sizes[start] // _BYTES_AT_ONCE))
        for (is_kept, _), months in spans:
            starts = list(months)
            if kept is not None and is_kept and not _has_lost_a_month(starts, kept_keys):
                yield kept.between(starts[0], _month_end(starts[-1]))
            else:
                yield Prices(read_rows("prices", files, starts[0], starts[-1]))


def _has_lost_a_month(starts: list[date], earlier: dict[date, BlockKey]) -> bool:
    """As when an import that alone had one of the months between is withdrawn."""
    return sum(starts[0] <= start <= starts[-1] for start in earlier) != len(starts)


def _month_end(start: date) -> date:
    return start.replace(day=monthrange(start.year, start.month)[1])
