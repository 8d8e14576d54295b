from typing import Any

from celery import shared_task
from django.dispatch import receiver

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.quality import surveying


@handler(surveying.SURVEY_JOB)
def survey(job: JobContext) -> dict[str, Any]:
    return surveying.run_survey(job)


@handler(surveying.REREAD_JOB)
def reread(job: JobContext) -> dict[str, Any]:
    return surveying.run_rereading(job)


@shared_task(name="indexapp.reread_imports")  # type: ignore[untyped-decorator]
def reread_if_due() -> None:
    surveying.queue_rereading()


@receiver(imported)
def survey_new_data(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        surveying.queue_survey()
