from typing import Any

from indexapp.core.jobs import JobContext, handler
from indexapp.marketdata import services


@handler(services.IMPORT_JOB, on_failure=services.discard_uploads)
def import_files(job: JobContext) -> dict[str, Any]:
    return {"import": services.run_import(job).pk}
