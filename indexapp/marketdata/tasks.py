from typing import Any

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata import previews, services


@handler(services.IMPORT_JOB, on_failure=services.discard_uploads)
def import_files(job: JobContext) -> dict[str, Any]:
    return {"import": services.run_import(job).pk}


@handler(previews.PREVIEW_JOB, on_failure=previews.failed)
def preview_files(job: JobContext) -> dict[str, Any]:
    return previews.run(job)
