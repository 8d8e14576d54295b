"""The job that follows each import: findings, coverage, and what each index lacks."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.marketdata.misreadings import rereading
from indexapp.marketdata.models import INTRADAY
from indexapp.marketdata.snapshots import market_of, unreadable_datasets
from indexapp.quality import price_years
from indexapp.quality.checking import check_data, last_day_of
from indexapp.quality.marking import mark_checked as mark_checked
from indexapp.quality.models import CheckRun, Survey
from methodologies import Market, MethodologyError
from methodologies.host import quality

SURVEY_JOB, REREAD_JOB = "quality.survey", "quality.reread"


@transaction.atomic
def queue_survey(user: User | None = None) -> Job:
    """Joins a run that has not started yet. With no user, the system asks."""
    if user is not None:
        require_role(user, Role.ANALYST, action="run the data checks")
        audit.record(user, "data.checks_requested", None, "Asked for the data checks.")
        queue_rereading(after_failure=True)
    # Locked, so that the worker cannot start it before what this transaction has written is visible.
    waiting = Job.objects.filter(kind=SURVEY_JOB, status=Job.Status.QUEUED).select_for_update(skip_locked=True).first()
    return waiting or enqueue(SURVEY_JOB, "Check the data", user=user, queue=Queue.BACKGROUND)


@transaction.atomic
def queue_rereading(*, after_failure: bool = False) -> None:
    """If an earlier release's imports have not been read again. After a failure, only a person starts it anew."""
    lock_until_commit("queue rereading")
    last = Job.objects.filter(kind=REREAD_JOB).order_by("pk").last()
    is_free = last is None or last.status == Job.Status.SUCCEEDED or (after_failure and last.is_finished)
    if is_free and rereading.unread().exists():
        enqueue(REREAD_JOB, "Read the imports of an earlier release again", queue=Queue.BACKGROUND)


def run_rereading(job: JobContext) -> dict[str, int]:
    try:
        return {"misreadings": rereading.reread_all(job)}
    finally:
        check_data(again=True)


def run_survey(job: JobContext) -> dict[str, int]:
    job.progress(0.05, "Checking prices, actions, shares and scores")
    outcome: dict[str, int] = check_data(again=job.user is not None).outcome
    _describe_data(job)
    return outcome


@transaction.atomic
def _describe_data(job: JobContext) -> None:
    # Read after the wait, so that an older run can never overwrite a newer one.
    lock_until_commit("data checks")
    import_ids = CheckRun.objects.get().import_ids
    market = market_of(import_ids)
    day = last_day_of(market)
    job.progress(0.55, "Measuring coverage")
    left_out = {*INTRADAY, *unreadable_datasets(import_ids)}
    names = [name for name in market.datasets if market.has(name) and name not in left_out]
    datasets = {name: _coverage(market, name, day) for name in names}
    job.progress(0.65, "Finding what each index lacks")
    indices = {index_id: _readiness(index_id, market, day) for index_id in index_ids()}
    job.progress(0.85, "Arranging prices by security")
    price_years.refresh(market)
    Survey.objects.all().delete()
    Survey.objects.create(import_ids=import_ids, day=day, datasets=datasets, indices=indices)


def _coverage(market: Market, name: str, day: date) -> dict[str, Any]:
    coverage = quality.dataset_coverage(market, name, day)
    return asdict(coverage) | {"first": str(coverage.first or ""), "last": str(coverage.last or "")}


def _readiness(index_id: str, market: Market, day: date) -> dict[str, Any]:
    try:
        found = quality.readiness(definition_of(index_id), market, day)
    except MethodologyError as error:
        return {"event": None, "gaps": [asdict(quality.Gap("dataset", str(error)))]}
    return {"event": str(found.event.effective_date), "gaps": [asdict(gap) for gap in found.gaps]}
