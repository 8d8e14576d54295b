from collections.abc import Iterator
from typing import Any

from celery import shared_task
from django.dispatch import receiver

from indexapp.closes import closing, corrections, daily, parents, proforma_corrections
from indexapp.core.jobs import JobContext, handler
from indexapp.core.jobs.idle import when_idle
from indexapp.core.models import Instance, Queue
from indexapp.indices.models import LiveIndex
from indexapp.indices.warming import Warmer
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.quality.marking import marked
from indexapp.rebalances.signals import published

_warmer = Warmer()


@handler(daily.CLOSE_JOB)
def daily_close(job: JobContext) -> dict[str, Any]:
    return closing.run_close(job)


@when_idle(Queue.CLOSE)
def warm_market() -> Iterator[object]:
    return _warmer.steps() if LiveIndex.objects.exists() else iter(())


@handler(parents.PARENTS_JOB)
def parent_levels(job: JobContext) -> None:
    parents.compare_all(job)


@handler(corrections.RESTATE_JOB, on_failure=corrections.reopen)
def restate(job: JobContext) -> None:
    corrections.restate(job)


@shared_task(name="indexapp.daily_close")  # type: ignore[untyped-decorator]
def close_if_due() -> None:
    if not Instance.get().is_loading and daily.is_due():
        daily.queue_close()


@receiver([imported, published, marked])
def close_on_news(data_import: Import | None = None, **_: Any) -> None:
    if data_import and data_import.intraday:
        return
    # While the demo's past is being published, each close would be corrected by the next rebalance.
    if not Instance.get().is_loading and daily.live_index_ids():
        daily.queue_close()


@handler(proforma_corrections.REVIEW_JOB)
def review_proformas(job: JobContext) -> None:
    proforma_corrections.review(job)


@receiver(imported)
def review_proformas_on_news(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        proforma_corrections.queue_review(data_import)


@receiver(published)
def end_corrections_of_replaced_proformas(**_: Any) -> None:
    proforma_corrections.end_replaced()
