"""Who brought the data behind a day. They can neither release it nor vouch for a finding on it."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Max, Q, QuerySet

from indexapp.indices.models import DailyClose
from indexapp.marketdata.changes import Change, bringers
from indexapp.marketdata.models import Import, ImportFile
from indexapp.quality.models import Finding

LEVEL_DATASETS = ("prices", "corporate_actions", "shares", "fx", "memberships", "securities", "withholding", "closures")
"""What a level is calculated from."""
DAILY_DATASETS = ("prices", "fx")
"""Those whose rows say nothing of later days."""


def _files(after: date, day: date) -> QuerySet[ImportFile]:
    files = ImportFile.objects.filter(dataset__in=LEVEL_DATASETS, first_date__lte=day, last_date__gt=after)
    return files.filter(data_import__idle=False)


def bringers_of_day(index_id: str, after: date, day: date, findings: Collection[Finding]) -> dict[int, str]:
    """By person's id: those of the day's closes and rates, of its other data if that is new, and of the findings."""
    seen = DailyClose.objects.filter(index_id=index_id).aggregate(last=Max("last_import_id"))["last"] or 0
    wanted = Q(dataset__in=DAILY_DATASETS) | Q(data_import__gt=seen) | Q(data_import__withdrawal__isnull=False)
    import_ids = set(_files(after, day).filter(wanted).values_list("data_import", flat=True))
    return _people(import_ids.union(*map(_imports_behind, findings)))


def bringers_of_finding(finding: Finding) -> dict[int, str]:
    return _people(_imports_behind(finding))


def _imports_behind(finding: Finding) -> set[int]:
    """A finding also cites the close before its first day, which was no part of the fault."""
    assert finding.date is not None
    files = _files(finding.date - timedelta(1), finding.until or finding.date).select_related("data_import__withdrawal")
    return {finding.raised_by_id} | {
        file.data_import_id
        for file in files
        if f"{file}, row " in finding.cited
        or (file.dataset == finding.dataset and hasattr(file.data_import, "withdrawal"))
    }


def _people(import_ids: set[int]) -> dict[int, str]:
    """Of a withdrawn import only the withdrawal counts, since its rows are in no figure."""
    people: dict[int, str] = {}
    for record in Import.objects.filter(pk__in=import_ids).select_related("by", "withdrawal__by").order_by("pk"):
        if hasattr(record, "withdrawal"):
            people[record.withdrawal.by_id] = f"You withdrew import {record.pk}, which had data for this day"
        else:
            people |= bringers([Change(record, withdrawn=False)], "which brought this day's data")
    return people
