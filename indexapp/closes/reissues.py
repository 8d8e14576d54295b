"""Keeping a published pro-forma true to the corporate events before its effective date, under the same approval."""

from dataclasses import replace
from datetime import date

from indexapp.closes.calculation import Live
from indexapp.closes.event_terms import EventTerms
from indexapp.closes.models import Reissue
from indexapp.distribution.layouts.constituents import ConstituentList
from indexapp.distribution.proformas import drop_leavers, reissue
from indexapp.distribution.removal_lists import AfterRemoval, last_of_each_day
from indexapp.indices.extracts import with_attributes
from indexapp.rebalances.models import Rebalance, Status
from methodologies import Basket, EventKind, adjusted_proforma
from methodologies.phrases import counted

_EVENTS_TOLD = 5


def refresh_proformas(live: Live, priced_until: date, today: date) -> None:
    """Once for each change of terms. A pro-forma whose effective close is already priced is history, and stays."""
    pending = Rebalance.objects.filter(run__in=live.run_ids, status=Status.PUBLISHED, effective_date__gt=priced_until)
    baskets = dict(zip(live.run_ids, live.baskets, strict=True))
    for rebalance in pending.exclude(kind=EventKind.REMOVAL.value).order_by("effective_date"):
        assert rebalance.run_id is not None
        _refresh(live, rebalance, baskets[rebalance.run_id], _told(rebalance, rebalance), priced_until, today)
    for removal in last_of_each_day(pending.filter(kind=EventKind.REMOVAL.value)):
        after = AfterRemoval.of(removal)
        # Publication does this too, but did not in release 0.1.0.
        drop_leavers(after)
        source = after.source.event
        event = replace(removal.event, reference_date=source.reference_date, price_date=source.price_date)
        candidates = baskets[after.source.run_id].candidates if after.source.run_id in baskets else None
        basket = Basket(event, after.constituents().lines[["index_shares", "awf"]], candidates=candidates)
        told = [each for each in _told(removal, after.source) if not _is_about(each, after.leavers)]
        _refresh(live, removal, basket, told, priced_until, today)


def _told(rebalance: Rebalance, source: Rebalance) -> list[str]:
    """The events that its file reflects. A file that was written anew from another rebalance's list reflects none."""
    reissues = Reissue.objects.filter(rebalance=rebalance)
    last = (reissues if source == rebalance else reissues.filter(at__gte=source.published_at)).order_by("pk").last()
    return list(last.events) if last else []


def _is_about(event: str, security_ids: frozenset[str]) -> bool:
    return event.partition(": ")[2].startswith(tuple(f"{each} " for each in security_ids))


def _refresh(
    live: Live, rebalance: Rebalance, basket: Basket, told: list[str], priced_until: date, today: date
) -> None:
    lines = adjusted_proforma(live.definition, live.market, basket, today)
    terms, applied = EventTerms(live.definition, live.market, priced_until), lines.attrs["events"]
    events, told = list(map(terms.of, applied)), [terms.of_stored(each, applied) for each in told]
    if sorted(map(str, events)) == sorted(told):
        return
    securities = live.market.securities(today)
    new = [each.told_of(securities["name"][each.security_id]) for each in events if str(each) not in told]
    why = "Adjusted for corporate events. " + (" ".join(new[:_EVENTS_TOLD]) or "An earlier one no longer applies.")
    if len(new) > _EVENTS_TOLD:
        why += f" And {counted(len(new) - _EVENTS_TOLD, 'more event')}."
    dates, stored = (rebalance.effective_date, priced_until), list(map(str, events))
    listed = ConstituentList(rebalance.index_id, rebalance.index_name, *dates, with_attributes(lines, securities))
    reissue(rebalance, listed, why, events=stored)
    Reissue.objects.create(rebalance=rebalance, events=stored)
