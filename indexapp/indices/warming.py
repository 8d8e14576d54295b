"""Reading the latest data before anyone asks for a rebalance on it."""

from collections.abc import Iterator

from indexapp.indices.catalogue import all_definitions
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies.host import warm_up


class Warmer:
    """Once for each state of the data, so that it does not keep pushing out an older market that someone replays."""

    def __init__(self) -> None:
        self._ready_for: list[int] = []

    def steps(self) -> Iterator[object]:
        if (import_ids := current_imports()) != self._ready_for:
            yield from warm_up(market_of(import_ids), all_definitions())
            self._ready_for = import_ids
