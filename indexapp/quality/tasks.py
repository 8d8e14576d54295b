from typing import Any

from celery import shared_task
from django.dispatch import receiver

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.quality import survey_job


@handler(survey_job.SURVEY_JOB)
def survey(job: JobContext) -> dict[str, Any]:
    return survey_job.run_survey(job)


@handler(survey_job.REREAD_JOB)
def reread(job: JobContext) -> dict[str, Any]:
    return survey_job.run_rereading(job)


@shared_task(name="indexapp.reread_imports")  # type: ignore[untyped-decorator]
def reread_if_due() -> None:
    survey_job.queue_rereading()


@receiver(imported)
def survey_new_data(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        survey_job.queue_survey()
