from collections.abc import Iterator
from typing import Any

from celery import shared_task
from django.dispatch import receiver

from indexapp.core.jobs import JobContext, handler
from indexapp.core.jobs.idle import when_idle
from indexapp.core.models import Queue
from indexapp.indices import backtest_rules, backtests
from indexapp.indices.backtest_holdings import HOLDINGS_JOB, calculate_holdings
from indexapp.indices.warming import Warmer
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported

_warmer = Warmer()


@handler(backtests.BACKTEST_JOB, on_failure=lambda job, message: backtests.queue_reruns())
def backtest(job: JobContext) -> dict[str, Any]:
    return {"backtest": backtests.run_backtest(job).pk}


@handler(HOLDINGS_JOB)
def backtest_holdings(job: JobContext) -> None:
    calculate_holdings(job)


@handler(backtests.NEXT_JOB)
def next_backtest(job: JobContext) -> None:
    backtests.queue_next(job)


@handler(backtests.RERUN_JOB)
def rerun_backtests(job: JobContext) -> None:
    backtests.rerun_next()


@shared_task(name="indexapp.assess_backtests")  # type: ignore[untyped-decorator]
def assess_after_an_upgrade() -> None:
    if backtest_rules.unassessed():
        backtests.queue_reruns()


@receiver(imported)
def rerun_on_news(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        backtests.queue_reruns()


@when_idle(Queue.DEFAULT)
def warm_market() -> Iterator[object]:
    return _warmer.steps()
