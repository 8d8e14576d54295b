from typing import Any

from indexapp.core.jobs import JobContext, handler
from indexapp.whatifs.services import comparing, previewing


@handler(comparing.COMPARE_JOB)
def compare(job: JobContext) -> None:
    comparing.run_comparison(job)


@handler(previewing.PREVIEW_JOB)
def preview(job: JobContext) -> dict[str, Any]:
    return previewing.run_preview(job)
