"""What `scale` times. Each step returns its figure, and adds any work that was not done to `failures`."""

import statistics
import time
from datetime import date, datetime, timedelta
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from benchmarks.live_history import add_earlier_years
from benchmarks.scale_pages import page_times
from indexapp.accounts.models import User
from indexapp.closes.daily import CLOSE_JOB, queue_close
from indexapp.core.jobs import Job
from indexapp.distribution.proformas import publish
from indexapp.indices.models import Backtest, BacktestResult, DailyClose, LiveIndex
from indexapp.marketdata.services import queue_import
from indexapp.quality.survey_job import SURVEY_JOB
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding, preparing
from methodologies import EventKind, business_days, catalogue_definition, catalogue_ids, events_between
from methodologies.definitions.dependencies import in_order


def _seconds(first: Job, last: Job | None = None) -> float:
    start, end = first.started_at, (last or first).finished_at
    assert start and end
    return (end - start).total_seconds()


def _settle() -> None:
    while Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING]).exists():
        time.sleep(0.1)


def _slowest(figures: dict[str, float], unit: str) -> str:
    worst = ", ".join(f"{name} {figures[name]:,.2f}" for name in sorted(figures, key=figures.__getitem__)[:-4:-1])
    return f"median {statistics.median(figures.values()):,.2f} {unit}; slowest {worst}"


def first_import() -> float:
    _settle()
    print(f"  The data checks: {_seconds(Job.objects.filter(kind=SURVEY_JOB).earliest('pk')):.0f} s", flush=True)
    return _seconds(Job.objects.earliest("pk"))


def backtests(failures: list[str]) -> float:
    """A new instance back-tests every index by itself."""
    jobs = {each.index_id: each.job for each in Backtest.objects.order_by("pk")}
    failures += [f"The back-test of {name}: {job.error}" for name, job in jobs.items() if job.error]
    failures += [f"The back-test of {name} did not run" for name in catalogue_ids() if name not in jobs]
    spans = BacktestResult.objects.values_list("first_day", "last_day")
    years = statistics.mean((last - first).days / 365.25 for first, last in spans)
    seconds = {name: _seconds(job) for name, job in jobs.items()}
    print(f"  {len(jobs)} back-tests of {years:.1f} years on average: {_slowest(seconds, 's')}", flush=True)
    ran = list(jobs.values())
    return _seconds(ran[0], ran[-1])


def _timed(rebalance: Rebalance, asked: datetime, failures: list[str]) -> float:
    """From the request to the stored draft."""
    _settle()
    rebalance.refresh_from_db()
    assert rebalance.job and rebalance.job.finished_at
    if not rebalance.run:
        failures.append(f"The rebalance of {rebalance.index_id}: {rebalance.job.error}")
    return (rebalance.job.finished_at - asked).total_seconds()


def rebalances(last: date, failures: list[str]) -> float:
    """Each index's latest reconstitution. Then all are published."""
    analyst, approver = (User.objects.get(username=name) for name in ("analyst", "approver"))
    seconds, approved = {}, []
    for name in in_order(catalogue_ids()):
        events = events_between(catalogue_definition(name), last - timedelta(400), last - timedelta(2))
        day = max(event.effective_date for event in events if event.kind is EventKind.RECONSTITUTION)
        asked, rebalance = timezone.now(), preparing.prepare(analyst, name, day)
        seconds[name] = _timed(rebalance, asked, failures)
        if rebalance.run:
            submitted = deciding.submit(analyst, rebalance)
            approved.append((deciding.approve(approver, submitted, rebalance.run.result_hash), rebalance.run))
    print(f"  {len(seconds)} rebalances: {_slowest(seconds, 's')}", flush=True)
    started = time.perf_counter()
    # Together, so that one close catches them all up.
    with transaction.atomic():
        for rebalance, run in approved:
            publish(approver, rebalance, run.result_hash)
    _settle()
    days = DailyClose.objects.count()
    print(f"  Publishing them and their {days:,} days since: {time.perf_counter() - started:.0f} s", flush=True)
    return max(seconds.values())


def age() -> None:
    """Ends with a close, as the evening before would have."""
    rebalances, closes = add_earlier_years()
    queue_close()
    _settle()
    print(f"  With the earlier years live: {rebalances:,} rebalances, {closes:,} closes", flush=True)


def special_rebalances(day: date, failures: list[str]) -> float:
    """A full rebalance of each live index on that day's data, from the holdings that it has then."""
    analyst, seconds = User.objects.get(username="analyst"), {}
    for name in in_order(catalogue_ids()):
        reference, effective = (
            business_days(catalogue_definition(name).calendar).on_or_before(each) for each in (day, day + timedelta(14))
        )
        asked, rebalance = timezone.now(), preparing.prepare_special(analyst, name, reference, effective, "Timing")
        seconds[name] = _timed(rebalance, asked, failures)
    print(f"  {len(seconds)} special rebalances: {_slowest(seconds, 's')}", flush=True)
    return max(seconds.values())


def close(folder: Path, day: date, failures: list[str]) -> float:
    """From the end of the import of one more day's prices."""
    job = queue_import(None, "The last day", [(path.name, path.read_bytes()) for path in folder.iterdir()])
    _settle()
    job.refresh_from_db()
    closed = dict(LiveIndex.objects.values_list("index_id", "last_day"))
    for name in catalogue_ids():
        if closed.get(name) != business_days(catalogue_definition(name).calendar).on_or_before(day):
            failures.append(f"{name} is not closed on {day}")
    ended = Job.objects.filter(kind=CLOSE_JOB, pk__gt=job.pk).earliest("pk").finished_at
    assert ended and job.finished_at
    print(f"  Importing the last day: {_seconds(job):.1f} s", flush=True)
    return (ended - job.finished_at).total_seconds()


def pages(port: int) -> float:
    times = page_times(port)
    print(f"  {len(times)} pages: {_slowest(times, 'ms')}", flush=True)
    return max(times.values())
