"""Published runs, as the level calculation needs them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache

import pyarrow.compute as pc

from indexapp.core.frames import unpack, unpack_arrow
from indexapp.indices.catalogue import definition_of
from indexapp.rebalances.models import Removal, Run
from methodologies import Basket, Event
from methodologies.host import baskets_needed_from, candidates_of, joins_from, recorded_event

# Some thirty years of the catalogue's rebalances. Every close reads them all.
_MOST_KEPT = 8_000
_HELD = ["security_id", "index_shares", "awf"]


def baskets_of(run_ids: Sequence[int]) -> list[Basket]:
    stored = Run.objects.filter(pk__in=run_ids).values_list("pk", "at", "rebalance__index_id", "rebalance__corrects")
    runs, corrections = {pk: (at, index) for pk, at, index, _ in stored}, [pk for pk, *_, fixes in stored if fixes]
    baskets = [(pk, _with_later_removals(_basket(pk, runs[pk][0]), runs[pk][1])) for pk in run_ids]
    return _with_corrected_prices(baskets, corrections)


def baskets_behind(event: Event, run_ids: Sequence[int]) -> list[Basket]:
    """Those that the holdings going into the event depend on."""
    stored = Run.objects.filter(pk__in=run_ids).values_list("pk", "event")
    events = {pk: recorded_event(each) for pk, each in stored}
    since = baskets_needed_from(events.values(), event)
    return baskets_of([pk for pk in run_ids if events[pk].effective_date >= since])


def _with_later_removals(basket: Basket, index_id: str) -> Basket:
    """A company that the committee has removed from the index that joiners come from can no longer join."""
    if basket.candidates is None:
        return basket
    removals = Removal.objects.in_force().filter(index_id__in=joins_from(definition_of(index_id), basket.event))
    candidates = basket.candidates.without(removals.values_list("company_id", "effective_date"), basket.event)
    return replace(basket, candidates=candidates) if candidates.removals else basket


def _with_corrected_prices(baskets: list[tuple[int, Basket]], corrections: list[int]) -> list[Basket]:
    """A run also carries the prices of its day's other removals. A corrected price overrules those."""
    owners: dict[tuple[date, str], int] = {}
    corrected = Run.objects.filter(pk__in=corrections).order_by("pk")
    for pk, day, companies, content in corrected.values_list(
        "pk", "rebalance__effective_date", "rebalance__company_ids", "lines"
    ):
        lines = unpack(content, ["security_id", "company_id"])
        owners |= {(day, each): pk for each in lines["security_id"][lines["company_id"].isin(companies)]}

    def current(pk: int, basket: Basket) -> Basket:
        day, given = basket.event.effective_date, basket.removal_prices
        prices = {each: price for each, price in given.items() if owners.get((day, each), pk) == pk}
        return basket if len(prices) == len(given) else replace(basket, removal_prices=prices)

    return [current(pk, basket) for pk, basket in baskets]


@lru_cache(maxsize=_MOST_KEPT)
def _basket(run_id: int, at: datetime) -> Basket:
    """A run never changes. Its time tells it from a run of the same number in another database."""
    fields = ("rebalance__index_id", "event", "lines", "summary__removal_prices")
    index_id, event, content, prices = Run.objects.values_list(*fields).get(pk=run_id, at=at)
    lines = unpack_arrow(content, [*_HELD, "status", "change"])
    held = lines.select(_HELD).filter(pc.equal(lines["status"], "in")).to_pandas(use_threads=False)
    leavers = lines["security_id"].filter(pc.equal(lines["change"], "deletion")).to_pylist()
    basket = Basket(recorded_event(event), held.set_index("security_id"), prices, frozenset(leavers))
    definition = definition_of(index_id)
    if not (definition.domicile_changes and basket.sets_shares):
        return basket
    measures = Run.objects.values_list("measures", flat=True).get(pk=run_id)
    tables = (unpack(table).set_index("security_id") for table in (content, measures))
    return replace(basket, candidates=candidates_of(definition, basket.event, *tables))
