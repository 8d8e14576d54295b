import time

from django.db import connection

from indexapp.core.jobs.context import OnProgress
from indexapp.core.jobs.locks import job_is_held, worker_is_alive
from indexapp.core.jobs.recovery import recover_jobs
from indexapp.core.jobs.running import run_job
from indexapp.core.models import Job

POLL_SECONDS = 0.05
PATIENCE_SECONDS = 15


def wait(job: Job, on_progress: OnProgress | None = None) -> Job:
    """Return the job once it has succeeded or failed. For management commands, not for views or handlers.

    The job runs in this process if its queue has no worker, or if an open transaction hides it from the workers.
    `on_progress` is given the job whenever its progress or message changes.
    """
    reported = (0.0, "")

    def report(current: Job) -> None:
        nonlocal reported
        if on_progress and (current.progress, current.message) != reported:
            reported = (current.progress, current.message)
            on_progress(current)

    while True:
        job.refresh_from_db()
        if job.is_finished:
            return job
        report(job)
        if job.status == Job.Status.QUEUED and (connection.in_atomic_block or not worker_is_alive(job.queue)):
            run_job(job.pk, report)
        elif job.status == Job.Status.RUNNING and not job_is_held(job.pk):
            recover_jobs()
        time.sleep(POLL_SECONDS)


def wait_briefly(job: Job) -> bool:
    """For a request that would rather give its answer than be asked again. Returns whether the job has ended."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not job.is_finished and time.monotonic() < deadline and worker_is_alive(job.queue):
        time.sleep(POLL_SECONDS)
        job.refresh_from_db()
    return job.is_finished


def finish_first(job: Job) -> None:
    """For a handler that needs another job's result: run that job here, or wait for the worker that has it."""
    while not job.is_finished:
        run_job(job.pk)
        job.refresh_from_db()
        if job.status == Job.Status.RUNNING:
            if not job_is_held(job.pk):
                recover_jobs()
            time.sleep(POLL_SECONDS)
