"""Keeping a published pro-forma true to the corporate events before its effective date, under the same approval."""

from datetime import date

from indexapp.closes.calculation import Live
from indexapp.closes.models import Reissue
from indexapp.core import audit
from indexapp.distribution.announcements import announce
from indexapp.distribution.layouts.constituents import ConstituentList
from indexapp.distribution.proformas import issue
from indexapp.indices.extracts import with_attributes
from indexapp.rebalances.models import Rebalance, Status
from methodologies import adjusted_proforma
from methodologies.phrases import counted

_EVENTS_TOLD = 5


def refresh_proformas(live: Live, priced_until: date, today: date) -> None:
    """A pro-forma whose effective close is already priced is history, and stays as it is."""
    pending = Rebalance.objects.filter(run__in=live.run_ids, status=Status.PUBLISHED, effective_date__gt=priced_until)
    baskets = dict(zip(live.run_ids, live.baskets, strict=True))
    for rebalance in pending:
        assert rebalance.run_id is not None
        lines = adjusted_proforma(live.definition, live.market, baskets[rebalance.run_id], today)
        events, last = lines.attrs["events"], Reissue.objects.filter(rebalance=rebalance).order_by("pk").last()
        told = last.events if last else []
        if events == told:
            continue
        new = [event for event in events if event not in told]
        why = "Adjusted for corporate events. " + (" ".join(new[:_EVENTS_TOLD]) or "An earlier one no longer applies.")
        if len(new) > _EVENTS_TOLD:
            why += f" And {counted(len(new) - _EVENTS_TOLD, 'more event')}."
        lines = with_attributes(lines, live.market.securities(today))
        dates = (rebalance.effective_date, priced_until)
        issue(rebalance, ConstituentList(rebalance.index_id, rebalance.index_name, *dates, lines), why)
        announce(rebalance.index_id, f"{rebalance}: pro-forma reissued", why, rebalance)
        Reissue.objects.create(rebalance=rebalance, events=events)
        audit.record(None, "rebalance.reissued", rebalance, f"Reissued the pro-forma. {why}", events=events)
