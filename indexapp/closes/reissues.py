"""Keeping a published pro-forma true to the corporate events before its effective date, under the same approval."""

from dataclasses import replace
from datetime import date

from django.db.models import Q

from indexapp.closes.calculation import Live
from indexapp.closes.event_terms import EventTerms
from indexapp.closes.gating import noted
from indexapp.closes.models import Hold, Reissue
from indexapp.distribution.layouts.constituents import ConstituentList
from indexapp.distribution.proformas import drop_leavers, reissue
from indexapp.distribution.removal_lists import AfterRemoval, last_of_each_day
from indexapp.indices.extracts import with_attributes
from indexapp.quality.models import Finding
from indexapp.rebalances.models import Rebalance, Status
from methodologies import Basket, EventKind, MethodologyError, adjusted_proforma
from methodologies.phrases import counted
from methodologies.quality import Check, Severity

_EVENTS_TOLD = 5
_ON_EVENTS = (Check.SHARE_COUNT_JUMP, Check.DUPLICATE_DIVIDEND, Check.SPLIT_WITHOUT_MOVE, Check.MISDATED_SPLIT)
_NOT_REISSUED = "A pending pro-forma cannot be brought up to date"


def refresh_proformas(live: Live, priced_until: date, today: date) -> list[str]:
    """Once for each change of terms. A pro-forma whose effective close is already priced is history, and stays.

    Returns a sentence for each that waits, because its reissue would rest on doubtful data.
    """
    try:
        return _refresh_all(live, priced_until, today)
    except MethodologyError as error:
        return [f"{_NOT_REISSUED}. {error}"]


def _refresh_all(live: Live, priced_until: date, today: date) -> list[str]:
    pending = Rebalance.objects.filter(run__in=live.run_ids, status=Status.PUBLISHED, effective_date__gt=priced_until)
    baskets, waiting = dict(zip(live.run_ids, live.baskets, strict=True)), []
    for rebalance in pending.exclude(kind=EventKind.REMOVAL.value).order_by("effective_date"):
        assert rebalance.run_id is not None
        waiting += _refresh(
            live, rebalance, baskets[rebalance.run_id], _told(rebalance, rebalance), priced_until, today
        )
    for removal in last_of_each_day(pending.filter(kind=EventKind.REMOVAL.value)):
        after = AfterRemoval.of(removal)
        # Publication does this too, but did not in release 0.1.0.
        drop_leavers(after)
        source = after.source.event
        event = replace(removal.event, reference_date=source.reference_date, price_date=source.price_date)
        candidates = baskets[after.source.run_id].candidates if after.source.run_id in baskets else None
        basket = Basket(event, after.constituents().lines[["index_shares", "awf"]], candidates=candidates)
        told = [each for each in _told(removal, after.source) if not _is_about(each, after.leavers)]
        waiting += _refresh(live, removal, basket, told, priced_until, today)
    return waiting


def _told(rebalance: Rebalance, source: Rebalance) -> list[str]:
    """The events that its file reflects. A file that was written anew from another rebalance's list reflects none."""
    reissues = Reissue.objects.filter(rebalance=rebalance)
    last = (reissues if source == rebalance else reissues.filter(at__gte=source.published_at)).order_by("pk").last()
    return list(last.events) if last else []


def _is_about(event: str, security_ids: frozenset[str]) -> bool:
    return event.partition(": ")[2].startswith(tuple(f"{each} " for each in security_ids))


def _refresh(
    live: Live, rebalance: Rebalance, basket: Basket, told: list[str], priced_until: date, today: date
) -> list[str]:
    lines = adjusted_proforma(live.definition, live.market, basket, today)
    terms, applied = EventTerms(live.definition, live.market, priced_until), lines.attrs["events"]
    events, told = list(map(terms.of, applied)), [terms.of_stored(each, applied) for each in told]
    if sorted(map(str, events)) == sorted(told):
        return []
    if doubt := _doubt(live.definition.id, basket, set(lines.index), priced_until):
        way = "Correct the data, or have a second person check that finding."
        return [f"{_NOT_REISSUED} ({rebalance.dated_name}). {doubt.name}: {doubt.text} {way}"]
    securities = live.market.securities(today)
    new = [each.told_of(securities["name"][each.security_id]) for each in events if str(each) not in told]
    why = "Adjusted for corporate events. " + (" ".join(new[:_EVENTS_TOLD]) or "An earlier one no longer applies.")
    if len(new) > _EVENTS_TOLD:
        why += f" And {counted(len(new) - _EVENTS_TOLD, 'more event')}."
    dates, stored = (rebalance.effective_date, priced_until), list(map(str, events))
    listed = ConstituentList(rebalance.index_id, rebalance.index_name, *dates, with_attributes(lines, securities))
    reissue(rebalance, listed, why, events=stored)
    Reissue.objects.create(rebalance=rebalance, events=stored)
    return []


def _doubt(index_id: str, basket: Basket, ids: set[str], priced_until: date) -> Finding | None:
    """A warning, neither checked nor released, on the events that adjust the pro-forma or the closes that weigh it."""
    events = Q(kind__in=_ON_EVENTS, date__gt=basket.event.price_date, date__lte=basket.event.effective_date)
    found = Finding.objects.holding().filter(
        events | Q(kind=Check.PRICE_JUMP, date=priced_until), severity=Severity.WARNING
    )
    released = Hold.objects.filter(index_id=index_id, status=Hold.Status.RELEASED)
    for finding in found.select_related("checked_by").order_by("date", "pk"):
        if (
            finding.subject in ids
            and not noted(finding).checked_by
            and not released.filter(causes__contains=[finding.key]).exists()
        ):
            return finding
    return None
