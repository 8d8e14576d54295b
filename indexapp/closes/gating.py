"""Setting up an index's gate from what is stored: its limits, the findings, releases and removals."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from indexapp.closes.bringers import bringers_of_finding
from indexapp.closes.calculation import Live
from indexapp.closes.gate import Carried, Gate, Noted, Report
from indexapp.closes.gate.findings import KINDS
from indexapp.closes.limits import limits_of
from indexapp.closes.models import Correction, Hold, Release
from indexapp.indices.models import DailyClose
from indexapp.indices.published import closes, last_published_day
from indexapp.marketdata.models import Import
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
    why_not = f"Marked as checked by {checker}, who brought the data, so that does not count."
    named = (row.key, row.kind, row.severity, row.dataset, row.subject, tuple(row.security_ids))
    return Noted(*named, row.date, row.until, row.text, row.pk, "" if own else checker, why_not if own else "")


def gate_of(live: Live, findings: list[Noted], caught_up_to: date | None) -> Gate:
    index_id = live.definition.id
    if settings.APPROVAL_QUORUM > 1:
        why_not = "Checked by {}, but one person's mark cannot stand in for the quorum.".format
        findings = [
            replace(each, checked_by="", uncounted=why_not(each.checked_by)) if each.checked_by else each
            for each in findings
        ]
    retractions = DailyClose.objects.filter(
        index_id=index_id, date=OuterRef("date"), levels={}, published_at__gt=OuterRef("at")
    )
    released = {
        (release.date, basis): f"Released by {release.by}: {release.reason}"
        for release in Release.objects.filter(~Exists(retractions), index_id=index_id).select_related("by")
        for basis in release.covers or [release.failed_check]
    }
    returning = list(_returning(live))
    return Gate(
        live,
        limits_of(index_id),
        findings,
        timezone.now(),
        caught_up_to,
        released,
        returning,
        disputed=_disputed(index_id),
    )


def carried_from(index_id: str, last: date | None) -> Carried | None:
    """The correction by which the last published close differs from the data, unless it is being restated."""
    if last is None:
        return None
    corrections = Correction.objects.filter(index_id=index_id, last_day=last).exclude(
        status=Correction.Status.SUPERSEDED
    )
    found = corrections.defer("changes", "definition").order_by("pk").last()
    if found is None or found.status not in (Correction.Status.OPEN, Correction.Status.DECLINED):
        return None
    is_open, published = found.status == Correction.Status.OPEN, closes(index_id).get(date=last).levels
    has_quorum = not is_open and settings.APPROVAL_QUORUM == 1
    return Carried(found.last_day, published, found.doubts, f"correction {found.case_id}", is_open, has_quorum)


def _disputed(index_id: str) -> dict[date, dict[str, float]]:
    """Whoever brought a held day's prices cannot clear the hold by withdrawing or replacing the second source."""
    disputed: dict[date, dict[str, float]] = {}
    holds = Hold.objects.filter(index_id=index_id, date__gt=last_published_day(index_id) or date.min)
    for hold in holds.order_by("pk"):
        second = {key: close for each in Report.recorded(hold.report).results for key, close in each.closes.items()}
        since, people = hold.found_at, list(hold.makers)
        theirs = Q(at__gte=since, by__in=people) | Q(withdrawal__at__gte=since, withdrawal__by__in=people)
        if second and Import.objects.filter(theirs, files__dataset="second_prices").exists():
            disputed[hold.date] = second | disputed.get(hold.date, {})
    return disputed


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
