from indexapp.core.jobs import JobContext, handler
from indexapp.whatifs.services import comparing


@handler(comparing.COMPARE_JOB)
def compare(job: JobContext) -> None:
    comparing.run_comparison(job)
