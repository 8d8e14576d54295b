"""Work that runs in a Celery worker, tracked in a database row."""

from indexapp.core.jobs.context import JobContext
from indexapp.core.jobs.queueing import enqueue
from indexapp.core.jobs.registry import handler
from indexapp.core.jobs.running import run_job
from indexapp.core.jobs.waiting import wait
from indexapp.core.models import Job

__all__ = ["Job", "JobContext", "enqueue", "handler", "run_job", "wait"]
