"""What `scale` times. Each step prints its figure, and says whether the work was complete and met its target."""

import statistics
import time
from datetime import date, timedelta
from pathlib import Path
from urllib.request import Request

from django.conf import settings
from django.test import Client

from indexapp.accounts.models import User
from indexapp.closes.daily import CLOSE_JOB
from indexapp.core.jobs import Job
from indexapp.distribution.proformas import publish
from indexapp.indices.models import Backtest, LiveIndex
from indexapp.marketdata.services import queue_import
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding, preparing
from methodologies import EventKind, catalogue_definition, catalogue_ids, events_between
from methodologies.definitions.dependencies import in_order
from tests.instance.running import open_url

LARGEST = "global-esg"
PAGES = ("/", "/calendar/", "/rebalances/", "/indices/", "/close/", "/data/", "/data/securities/", "/data/findings/")
MORE_PAGES = ("/search/?q=steel", "/portal/", "/portal/files/", "/audit/", "/jobs/", "/classification/")
INDEX_TABS = ("", "constituents/", "levels/", "divisor-log/", "methodology/")
REBALANCE_TABS = ("", "weights/", "exclusions/", "securities/", "exposure/", "esg/", "record/")


def report(what: str, figure: float, target: float, unit: str = "s") -> bool:
    print(f"{what}: {figure:,.2f} {unit}; target {target} {unit}{'' if figure < target else ', MISSED'}", flush=True)
    return figure < target


def _seconds(first: Job, last: Job | None = None) -> float:
    start, end = first.started_at, (last or first).finished_at
    assert start and end
    return (end - start).total_seconds()


def _settle() -> None:
    while Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING]).exists():
        time.sleep(0.1)


def _complete(failures: list[str]) -> bool:
    for failure in failures:
        print(f"  FAILED {failure[:300]}", flush=True)
    return not failures


def import_seconds() -> float:
    return _seconds(Job.objects.earliest("pk"))


def backtests() -> bool:
    """A new instance back-tests every index by itself."""
    _settle()
    jobs = {each.index_id: each.job for each in Backtest.objects.order_by("pk")}
    ran = list(jobs.values())
    met = report(f"{len(jobs)} back-tests, stored", _seconds(ran[0], ran[-1]), 600)
    failures = [f"{name}: {job.error}" for name, job in jobs.items() if job.error]
    return _complete(failures + [f"{name}: not run" for name in catalogue_ids() if name not in jobs]) and met


def rebalances(last: date) -> bool:
    """Each index's latest reconstitution, through to publication."""
    analyst, approver = (User.objects.get(username=name) for name in ("analyst", "approver"))
    seconds, failures, drafts = {}, [], []
    _settle()
    for name in in_order(catalogue_ids()):
        events = events_between(catalogue_definition(name), last - timedelta(400), last - timedelta(2))
        day = max(event.effective_date for event in events if event.kind is EventKind.RECONSTITUTION)
        rebalance = preparing.prepare(analyst, name, day)
        _settle()
        rebalance.refresh_from_db()
        job = Job.objects.filter(kind=preparing.CALCULATE_JOB).latest("pk")
        seconds[name] = _seconds(job)
        if rebalance.run:
            submitted = deciding.submit(analyst, rebalance)
            drafts.append(deciding.approve(approver, submitted, rebalance.run.result_hash))
        else:
            failures.append(f"{name}: {job.error}")
    for rebalance in drafts:
        assert rebalance.run
        publish(approver, rebalance, rebalance.run.result_hash)
    _settle()
    slow = sorted((name for name in seconds if seconds[name] >= 2), key=seconds.__getitem__)
    print(f"Rebalances: median {statistics.median(seconds.values()):.2f} s; {len(slow)} took 2 s or more")
    print("".join(f"  {name} {seconds[name]:.1f} s\n" for name in slow[-5:]), end="")
    return _complete(failures) & report("The slowest rebalance", max(seconds.values()), 2)


def close(folder: Path, day: date) -> bool:
    queue_import(None, "The last day", [(path.name, path.read_bytes()) for path in folder.iterdir()])
    _settle()
    live = list(LiveIndex.objects.all())
    met = report(f"The close of {len(live)} indices", _seconds(Job.objects.filter(kind=CLOSE_JOB).latest("pk")), 60)
    return _complete([f"{each.index_id}: not closed on {day}" for each in live if each.last_day != day]) and met


def pages(port: int) -> bool:
    client = Client()
    client.force_login(User.objects.get(username="analyst"))
    cookie = f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}"
    rebalance = Rebalance.objects.filter(index_id=LARGEST).earliest("pk")
    paths = [*PAGES, *MORE_PAGES, *(f"/indices/{LARGEST}/{tab}" for tab in INDEX_TABS)]
    paths += [f"{rebalance.get_absolute_url()}{tab}" for tab in REBALANCE_TABS]

    def milliseconds(path: str) -> float:
        start = time.perf_counter()
        with open_url(Request(f"http://127.0.0.1:{port}{path}", headers={"Cookie": cookie}), timeout=120) as response:
            assert response.read() and "/login/" not in response.url, path
        return (time.perf_counter() - start) * 1000

    # The 19th of 20 is the 95th percentile.
    slowest = {path: sorted(milliseconds(path) for _ in range(20))[18] for path in paths}
    print("".join(f"  {path} {figure:.0f} ms\n" for path, figure in slowest.items() if figure >= 300), end="")
    return report(f"The slowest of {len(paths)} pages, at the 95th percentile", max(slowest.values()), 300, "ms")
