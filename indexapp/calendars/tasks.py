from indexapp.calendars import services
from indexapp.core.jobs import JobContext, handler


@handler(services.ADOPT_JOB, on_failure=services.reopen)
def adopt(job: JobContext) -> None:
    services.adopt(job)
