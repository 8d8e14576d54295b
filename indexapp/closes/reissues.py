"""Keeping a published pro-forma true to the corporate events before its effective date, under the same approval."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd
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
from indexapp.rebalances.models.rebalance import RebalanceQuerySet
from methodologies import Basket, EventKind, MethodologyError, adjusted_proforma
from methodologies.host import Check, Severity, counted

_EVENTS_TOLD = 5
_ON_EVENTS = (Check.SHARE_COUNT_JUMP, Check.DUPLICATE_DIVIDEND, Check.SPLIT_WITHOUT_MOVE, Check.MISDATED_SPLIT)
_NOT_REISSUED = "A pending pro-forma cannot be brought up to date"


@dataclass(frozen=True)
class Outdated:
    """A pending pro-forma whose file does not reflect the events that now apply to it."""

    rebalance: Rebalance
    basket: Basket
    lines: pd.DataFrame
    priced_until: date
    events: list[str]
    """All that apply, as they are stored. `new` and `gone` have names for ids."""
    new: list[str]
    gone: list[str]

    def issue(self, why: str) -> None:
        rebalance = self.rebalance
        dates = (rebalance.effective_date, self.priced_until)
        listed = ConstituentList(rebalance.index_id, rebalance.index_name, *dates, self.lines)
        reissue(rebalance, listed, why, events=self.events)
        Reissue.objects.create(rebalance=rebalance, events=self.events)


def refresh_proformas(live: Live, priced_until: date, today: date, withheld: Collection[int] = ()) -> list[str]:
    """Once for each change of terms. A pro-forma whose effective close is already priced is history, and stays.

    Returns a sentence for each that waits, because its reissue would rest on doubtful data.
    """
    try:
        for removal in last_of_each_day(_pending(live, priced_until).filter(kind=EventKind.REMOVAL.value)):
            # Publication does this too, but did not in release 0.1.0.
            drop_leavers(AfterRemoval.of(removal))
        due = [each for each in outdated(live, priced_until, priced_until, today) if each.rebalance.pk not in withheld]
    except MethodologyError as error:
        return [f"{_NOT_REISSUED}. {error}"]
    return [text for each in due if (text := _refresh(each))]


def _pending(live: Live, after: date) -> RebalanceQuerySet:
    return Rebalance.objects.filter(run__in=live.run_ids, status=Status.PUBLISHED, effective_date__gt=after)


def outdated(live: Live, after: date, priced_until: date, today: date) -> Iterator[Outdated]:
    """Of the published rebalances that take effect `after` that day."""
    pending, baskets = _pending(live, after), dict(zip(live.run_ids, live.baskets, strict=True))
    for rebalance in pending.exclude(kind=EventKind.REMOVAL.value).order_by("effective_date"):
        assert rebalance.run_id is not None
        told = _told(rebalance, rebalance)
        yield from _compared(live, rebalance, baskets[rebalance.run_id], told, priced_until, today)
    for removal in last_of_each_day(pending.filter(kind=EventKind.REMOVAL.value)):
        left = AfterRemoval.of(removal)
        source = left.source.event
        event = replace(removal.event, reference_date=source.reference_date, price_date=source.price_date)
        candidates = baskets[left.source.run_id].candidates if left.source.run_id in baskets else None
        basket = Basket(event, left.constituents().lines[["index_shares", "awf"]], candidates=candidates)
        told = [each for each in _told(removal, left.source) if not _is_about(each, left.leavers)]
        yield from _compared(live, removal, basket, told, priced_until, today)


def _told(rebalance: Rebalance, source: Rebalance) -> list[str]:
    """The events that its file reflects. A file that was written anew from another rebalance's list reflects none."""
    reissues = Reissue.objects.filter(rebalance=rebalance)
    last = (reissues if source == rebalance else reissues.filter(at__gte=source.published_at)).order_by("pk").last()
    return list(last.events) if last else []


def _is_about(event: str, security_ids: frozenset[str]) -> bool:
    return event.partition(": ")[2].startswith(tuple(f"{each} " for each in security_ids))


def _compared(
    live: Live, rebalance: Rebalance, basket: Basket, told: list[str], priced_until: date, today: date
) -> Iterator[Outdated]:
    lines = adjusted_proforma(live.definition, live.market, basket, today)
    terms, applied = EventTerms(live.definition, live.market, priced_until), lines.attrs["events"]
    events, told = list(map(terms.of, applied)), [terms.of_stored(each, applied) for each in told]
    stored = list(map(str, events))
    if sorted(stored) != sorted(told):
        securities = live.market.securities(today)
        new = [each.told_of(securities["name"][each.security_id]) for each in events if str(each) not in told]
        gone = [_with_name(each, securities["name"]) for each in told if each not in stored]
        yield Outdated(rebalance, basket, with_attributes(lines, securities), priced_until, stored, new, gone)


def _with_name(event: str, names: "pd.Series[str]") -> str:
    day, _, rest = event.partition(": ")
    subject = max((each for each in names.index if rest.startswith(f"{each} ")), key=len, default=None)
    return f"{day}: {names[subject]}{rest.removeprefix(subject)}" if subject else event


def _refresh(proforma: Outdated) -> str:
    """Reissue it, or say why it waits."""
    rebalance, event, new = proforma.rebalance, proforma.basket.event, proforma.new
    span = (event.price_date, event.effective_date)
    if doubt := doubt_on(rebalance.index_id, span, set(proforma.lines.index), proforma.priced_until):
        way = "Correct the data, or have a second person check that finding."
        return f"{_NOT_REISSUED} ({rebalance.dated_name}). {doubt.name}: {doubt.text} {way}"
    why = "Adjusted for corporate events. " + (" ".join(new[:_EVENTS_TOLD]) or "An earlier one no longer applies.")
    if len(new) > _EVENTS_TOLD:
        why += f" And {counted(len(new) - _EVENTS_TOLD, 'more event')}."
    proforma.issue(why)
    return ""


def doubt_on(index_id: str, span: tuple[date, date], ids: set[str], priced_until: date) -> Finding | None:
    """A warning, neither checked nor released, on the events that adjust a pro-forma or the closes that weigh it.

    `span` has its price date and its effective date.
    """
    events = Q(kind__in=_ON_EVENTS, date__gt=span[0], date__lte=span[1])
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
