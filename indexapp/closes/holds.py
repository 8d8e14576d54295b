"""Keeping the record of what the gate holds, and of what it let through."""

from indexapp.closes.bringers import bringers_of_day
from indexapp.closes.calculation import Live
from indexapp.closes.gate import Report
from indexapp.closes.models import Correction, DayReport, Hold
from indexapp.quality.models import Finding
from indexapp.rebalances.models import Rebalance
from indexapp.signing.proposal import digest_of


def record_day(index_id: str, report: Report) -> None:
    DayReport.objects.bulk_create(
        [DayReport(index_id=index_id, date=report.day, report=report.record())],
        update_conflicts=True,
        unique_fields=["index_id", "date"],
        update_fields=["report"],
    )


def end_hold(index_id: str, *, unless: str = "") -> None:
    Hold.objects.filter(index_id=index_id, status=Hold.Status.OPEN).exclude(digest=unless).update(
        status=Hold.Status.ENDED
    )


def record_hold(live: Live, report: Report) -> None:
    """The same hold stays, with its signatures, for as long as its figures do."""
    index_id = live.definition.id
    digest = digest_of(index_id, report.day, sorted(result.basis for result in report.failures))
    end_hold(index_id, unless=digest)
    found = {"report": report.record(), "import_ids": live.import_ids, "makers": _makers(live, report)}
    # A release that is being signed has the row; if it completes, its own close follows and finds nothing to hold.
    if not Hold.objects.filter(index_id=index_id, status=Hold.Status.OPEN).update(**found):
        Hold.objects.create(index_id=index_id, date=report.day, digest=digest, causes=report.causes, **found)


def _makers(live: Live, report: Report) -> dict[str, str]:
    after = live.calendar.before(report.day)
    findings = list(Finding.objects.filter(pk__in=[each.finding for each in report.failures if each.finding]))
    makers = bringers_of_day(live.definition.id, after, report.day, findings)
    priced = Rebalance.objects.filter(run__in=live.run_ids, effective_date=report.day, removals__prices__isnull=False)
    for person in priced.exclude(removals__prices={}).values_list("preparers", flat=True):
        makers[person] = "You helped to prepare the removal whose price is in this level"
    carried = Correction.objects.filter(index_id=live.definition.id, last_day=after, status__in=["open", "declined"])
    for causes in carried.values_list("case__causes", flat=True):
        part = "You had a hand in the changes to earlier days that this one would carry"
        makers |= {int(person): part for cause in causes for person in cause["makers"]}
    return {str(person): part for person, part in makers.items() if person}
