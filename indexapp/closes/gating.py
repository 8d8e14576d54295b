"""Setting up an index's gate from what is stored: its limits, the findings, releases and removals."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone

from indexapp.closes.bringers import bringers_of_finding
from indexapp.closes.calculation import Live
from indexapp.closes.gate import Gate, Noted
from indexapp.closes.gate.findings import KINDS
from indexapp.closes.limits import limits_of
from indexapp.closes.models import Release
from indexapp.quality.models import Finding
from indexapp.rebalances.models import Removal, Status
from indexapp.rebalances.services.removals import holding_barred

# The open after a close looks back one more close, which holidays can put this far off.
_LOOK_BACK = timedelta(14)


def stored_findings(since: date) -> list[Noted]:
    """Those that can bear on that day or a later one."""
    first = since - _LOOK_BACK
    current = Q(date__gte=first) | Q(until__gte=first) | Q(dataset="fx", until=None)
    rows = Finding.objects.holding().filter(current, kind__in=KINDS, date__isnull=False).select_related("checked_by")
    return [noted(row) for row in rows.order_by("pk")]


def noted(row: Finding) -> Noted:
    assert row.date is not None
    checker = row.checked_by.username if row.checked_by else ""
    own = bool(checker) and row.checked_by_id in bringers_of_finding(row)
    named = (row.key, row.kind, row.severity, row.dataset, row.subject, tuple(row.security_ids))
    return Noted(*named, row.date, row.until, row.text, row.pk, "" if own else checker, checker if own else "")


def gate_of(live: Live, findings: list[Noted], caught_up_to: date | None) -> Gate:
    index_id = live.definition.id
    released = {
        (release.date, basis): f"Released by {release.by}: {release.reason}"
        for release in Release.objects.filter(index_id=index_id).select_related("by")
        for basis in release.covers or [release.failed_check]
    }
    return Gate(live, limits_of(index_id), findings, timezone.now(), caught_up_to, released, list(_returning(live)))


def _returning(live: Live) -> Iterator[tuple[date, str]]:
    """A pro-forma that was published before a removal still lists the company, until its replacement is published."""
    for removal in Removal.objects.filter(index_id=live.definition.id).in_force():
        for rebalance in holding_barred(removal).filter(status=Status.PUBLISHED):
            lines = live.market.latest_securities()
            name = next(iter(lines["name"][lines["company_id"] == removal.company_id]), removal.company_id)
            yield (
                rebalance.effective_date,
                f"The published {rebalance.get_kind_display()} of that day still holds {name}, which the "
                "committee has removed since. Publish the rebalance that replaces it.",
            )
