from typing import Any

from celery import shared_task
from django.dispatch import receiver

from indexapp.core.errors import Refused
from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.volatility import calculating
from indexapp.volatility.daily_file import write_overdue_files
from methodologies import volatility_definition, volatility_ids


@handler(calculating.CALCULATE_JOB)
def calculate(job: JobContext) -> None:
    errors = [calculating.calculate(volatility_definition(index_id), job) for index_id in volatility_ids()]
    if any(errors):
        raise Refused("\n".join(filter(None, errors)))


@shared_task(name="indexapp.vix_close")  # type: ignore[untyped-decorator]
def close_the_day() -> None:
    for index_id in volatility_ids():
        write_overdue_files(definition := volatility_definition(index_id))
        if calculating.awaits_corrected_rules(definition):
            calculating.queue_calculation(urgent=False)


@receiver(imported)
def calculate_new_snapshots(data_import: Import, **_: Any) -> None:
    if data_import.files.filter(dataset__in=["option_quotes", "rates", "closures"]).exists():
        calculating.queue_calculation(urgent=data_import.intraday)
