from typing import Any

from django.dispatch import receiver

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.quality import surveying


@handler(surveying.SURVEY_JOB)
def survey(job: JobContext) -> dict[str, Any]:
    return surveying.run_survey(job)


@receiver(imported)
def survey_new_data(data_import: Import, **_: Any) -> None:
    if not data_import.intraday:
        surveying.queue_survey()
