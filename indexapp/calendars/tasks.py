from indexapp.calendars import services
from indexapp.calendars.proposal import ADOPT_JOB
from indexapp.core.jobs import JobContext, handler


@handler(ADOPT_JOB, on_failure=services.reopen)
def adopt(job: JobContext) -> None:
    services.adopt(job)
