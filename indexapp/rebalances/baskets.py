"""Published runs, as the level calculation needs them."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

import pyarrow.compute as pc

from indexapp.core.frames import unpack_arrow
from indexapp.rebalances.models import Run
from methodologies import Basket, Event
from methodologies.evidence.case import recorded_event
from methodologies.levels.current import felt_since

# Some thirty years of the catalogue's rebalances. Every close reads them all.
_MOST_KEPT = 8_000
_HELD = ["security_id", "index_shares", "awf"]


def baskets_of(run_ids: Sequence[int]) -> list[Basket]:
    times = dict(Run.objects.filter(pk__in=run_ids).values_list("pk", "at"))
    return [_basket(run_id, times[run_id]) for run_id in run_ids]


def baskets_behind(event: Event, run_ids: Sequence[int]) -> list[Basket]:
    """Those that the holdings going into the event depend on."""
    stored = Run.objects.filter(pk__in=run_ids).values_list("pk", "at", "event")
    times, events = {pk: at for pk, at, _ in stored}, {pk: recorded_event(each) for pk, _, each in stored}
    since = felt_since(events.values(), event)
    return [_basket(pk, times[pk]) for pk in run_ids if events[pk].effective_date >= since]


@lru_cache(maxsize=_MOST_KEPT)
def _basket(run_id: int, at: datetime) -> Basket:
    """A run never changes. Its time tells it from a run of the same number in another database."""
    event, content, prices = Run.objects.values_list("event", "lines", "summary__removal_prices").get(pk=run_id, at=at)
    lines = unpack_arrow(content, [*_HELD, "status", "change"])
    held = lines.select(_HELD).filter(pc.equal(lines["status"], "in")).to_pandas(use_threads=False)
    leavers = lines["security_id"].filter(pc.equal(lines["change"], "deletion")).to_pylist()
    return Basket(recorded_event(event), held.set_index("security_id"), prices, frozenset(leavers))
