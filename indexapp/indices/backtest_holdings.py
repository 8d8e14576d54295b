"""A back-test's holdings on a day, calculated when they are first asked for."""

from datetime import date, timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

import methodologies
from indexapp.core.errors import Refused
from indexapp.core.frames import pack, unpack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.indices import extracts
from indexapp.indices.catalogue import stored_definition
from indexapp.indices.models import Backtest, BacktestHoldings, BacktestResult
from indexapp.marketdata.snapshots import market_of
from methodologies import Basket, Event, EventKind, History, Market
from methodologies.host import Candidates, Engine

HOLDINGS_JOB = "indices.backtest_holdings"
_RETRY_AFTER = timedelta(minutes=5)


@transaction.atomic
def holdings_job(backtest: Backtest, day: date, at: extracts.At) -> Job:
    """The job that calculates a day's holdings: the one asked for before, or a new one if that failed a while ago."""
    arguments = {"backtest": backtest.pk, "day": str(day), "at": at}
    jobs = Job.objects.filter(kind=HOLDINGS_JOB, arguments=arguments)
    earlier = (
        jobs.exclude(status=Job.Status.FAILED, finished_at__lt=timezone.now() - _RETRY_AFTER).order_by("pk").last()
    )
    title = f"Holdings of back-test {backtest.pk} on {day}"
    return earlier or enqueue(HOLDINGS_JOB, title, backtest=backtest.pk, day=day, at=at)


def calculate_holdings(job: JobContext) -> None:
    result = BacktestResult.objects.get(backtest=job.arguments["backtest"])
    day, market = date.fromisoformat(job.arguments["day"]), market_of(result.import_ids)
    definition = stored_definition(result.definition)
    history = methodologies.calculate_levels(definition, market, stored_baskets(result), day)
    if result.engine != Engine.installed() and not _gives_levels(result, history):
        raise Refused(
            "The rules have been corrected since this back-test ran, and no longer give its levels, so its holdings "
            "on that day cannot be worked out. Run the back-test again."
        )
    keep_holdings(result.backtest, history, market, day, job.arguments["at"])


def _gives_levels(result: BacktestResult, history: History) -> bool:
    both = history.levels.merge(unpack(result.levels), on=["date", "currency"], suffixes=("", "_stored"))
    return len(both) > 0 and bool(np.allclose(both["pr"], both["pr_stored"], rtol=1e-10, atol=0, equal_nan=True))


def keep_holdings(backtest: Backtest, history: History, market: Market, day: date, at: extracts.At) -> None:
    lines = extracts.with_attributes(history.holdings(day, at), market.securities(day))
    BacktestHoldings.objects.get_or_create(
        backtest=backtest, date=day, at=at, defaults={"content": pack(lines.reset_index())}
    )


def stored_baskets(result: BacktestResult) -> list[Basket]:
    lines = unpack(result.baskets).set_index("security_id").groupby("event")
    baskets = []
    for (_, held), stored in zip(lines, result.events, strict=True):
        event = stored["event"]
        reference, price, effective = (
            date.fromisoformat(event[f"{name}_date"]) for name in ("reference", "price", "effective")
        )
        described = Event(EventKind(event["kind"]), reference, price, effective)
        candidates = Candidates.recorded(stored["candidates"]) if "candidates" in stored else None
        baskets.append(Basket(described, held.drop(columns="event"), stored["removal_prices"], candidates=candidates))
    return baskets
