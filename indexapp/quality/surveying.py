"""The job that follows each import: findings, coverage, and what each index lacks."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.models import Queue
from indexapp.core.turns import take_turn
from indexapp.indices.backtests import with_committee_versions
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.marketdata.models import INTRADAY, ImportFile
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.quality import price_years
from indexapp.quality.marking import mark_checked as mark_checked
from indexapp.quality.models import Finding, Survey
from methodologies import Market, MethodologyError, quality
from methodologies.data import DATASETS

SURVEY_JOB = "quality.survey"
_REFRESHED = ("name", "security_ids", "until", "text", "cited")


@transaction.atomic
def queue_survey(user: User | None = None) -> Job:
    """Joins a run that has not started yet. With no user, the system asks."""
    if user is not None:
        require_role(user, Role.ANALYST, action="run the data checks")
        audit.record(user, "data.checks_requested", None, "Asked for the data checks.")
    # Locked, so that the worker cannot start it before what this transaction has written is visible.
    waiting = Job.objects.filter(kind=SURVEY_JOB, status=Job.Status.QUEUED).select_for_update(skip_locked=True).first()
    return waiting or enqueue(SURVEY_JOB, "Check the data", user=user, queue=Queue.BACKGROUND)


def digest_of(import_ids: Sequence[int]) -> str:
    return hashlib.sha256(repr(sorted(import_ids)).encode()).hexdigest()


@transaction.atomic
def run_survey(job: JobContext) -> dict[str, int]:
    # The imports are read after the wait, so that an older run can never overwrite a newer one.
    take_turn("data checks")
    import_ids, earlier = current_imports(), Survey.objects.first()
    market = market_of(import_ids)
    job.progress(0.05, "Checking prices, actions, shares and scores")
    found = quality.check_market(market)
    priced = market.has("prices") and len(market.prices.dates)
    day = market.prices.dates[-1].item() if priced else timezone.localdate()
    outcome = _store(found, market, day, import_ids, earlier.import_ids if earlier else [])
    job.progress(0.55, "Measuring coverage")
    names = [name for name in DATASETS if market.has(name) and name not in INTRADAY]
    datasets = {name: _coverage(market, name, day) for name in names}
    job.progress(0.65, "Finding what each index lacks")
    with with_committee_versions():
        indices = {index_id: _readiness(index_id, market, day) for index_id in index_ids()}
    job.progress(0.85, "Arranging prices by security")
    price_years.refresh(market)
    Survey.objects.all().delete()
    Survey.objects.create(import_ids=import_ids, day=day, datasets=datasets, indices=indices)
    return outcome


def _store(
    found: list[quality.Finding], market: Market, day: date, import_ids: list[int], seen: list[int]
) -> dict[str, int]:
    holding = {row.key: row for row in Finding.objects.holding()}
    files = ImportFile.objects.filter(data_import__in=import_ids)
    import_of, fresh = {str(file): file.data_import_id for file in files}, set(import_ids) - set(seen)
    names = market.securities(day)["name"].to_dict() if market.has("securities") else {}
    new, changed = [], []
    for key, finding in {finding.key: finding for finding in found}.items():
        row = Finding(key=key, kind=finding.kind, severity=finding.severity, dataset=finding.dataset)
        row.subject, row.security_ids = finding.subject, list(finding.security_ids)
        row.name = names.get(finding.subject, "") if finding.security_ids == (finding.subject,) else ""
        row.date, row.until, row.text, row.cited = finding.date, finding.until, finding.text, finding.cited
        if (known := holding.pop(key, None)) is None:
            # One run can follow several imports; the rows tell which of them brought the fault.
            behind = {import_of[source] for source, _ in finding.rows if source in import_of}
            row.raised_by_id = max(behind & fresh or fresh or behind or import_ids)
            new.append(row)
        elif any(getattr(known, name) != getattr(row, name) for name in _REFRESHED):
            row.pk = known.pk
            changed.append(row)
    cured = Finding.objects.filter(pk__in=[row.pk for row in holding.values()])
    cured.update(cured_at=timezone.now(), cured_in=digest_of(import_ids))
    Finding.objects.bulk_update(changed, _REFRESHED, batch_size=500)
    Finding.objects.bulk_create(new, batch_size=2000)
    outcome = {"raised": len(new), "cured": len(holding)}
    if new or holding:
        summary = f"Data findings: {len(new):,} raised and {len(holding):,} cured."
        audit.record(None, "data.findings_changed", None, summary, **outcome)
    return outcome


def _coverage(market: Market, name: str, day: date) -> dict[str, Any]:
    coverage = quality.dataset_coverage(market, name, day)
    return asdict(coverage) | {"first": str(coverage.first or ""), "last": str(coverage.last or "")}


def _readiness(index_id: str, market: Market, day: date) -> dict[str, Any]:
    try:
        found = quality.readiness(definition_of(index_id), market, day)
    except MethodologyError as error:
        return {"event": None, "gaps": [asdict(quality.Gap("dataset", str(error)))]}
    return {"event": str(found.event.effective_date), "gaps": [asdict(gap) for gap in found.gaps]}
