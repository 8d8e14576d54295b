from typing import Any

from django.dispatch import receiver

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import calculating, exceptions, freshness, preparing


@handler(preparing.CALCULATE_JOB, on_failure=calculating.mark_failed)
def calculate(job: JobContext) -> dict[str, Any]:
    run = calculating.calculate(job)
    return {"run": run.pk, "result_hash": run.result_hash} if run else {}


@handler(freshness.CHECK_JOB, on_failure=freshness.mark_uncheckable)
def check(job: JobContext) -> dict[str, Any]:
    return {"finding": freshness.check(job)}


@handler(exceptions.PREVIEW_JOB)
def preview_exception(job: JobContext) -> None:
    exceptions.work_out_effect(job)


@receiver(imported)
def check_open_rebalances(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        freshness.queue_checks(Rebalance.objects.all())
