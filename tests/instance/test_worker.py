"""A real Celery worker on the database broker, killed in the middle of a job."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from django.db import connection

from indexapp.core.jobs import Job, handler, wait
from indexapp.core.jobs.locks import worker_is_alive
from indexapp.instance import processes
from indexapp.instance.home import SOURCE_ROOT
from indexapp.instance.locks import wait_until


@handler("hang-at-first")
def hang_at_first(job):
    if Job.objects.get(pk=job.id).attempts == 1:
        job.progress(0.5, "Hanging")
        time.sleep(60)
    return {"pid": os.getpid()}


@contextmanager
def worker(home):
    database = connection.settings_dict
    url = f"postgresql://{database['USER']}@{database['HOST'].replace('/', '%2F')}:5432/{database['NAME']}"
    environment = {**os.environ, "DATABASE_URL": url, "INDEXDESK_HOME": str(home)}
    command = [sys.executable, "-m", *processes.worker("default"), f"--include={__name__}"]
    with subprocess.Popen(command, env=environment, cwd=SOURCE_ROOT) as process:
        try:
            assert wait_until(lambda: worker_is_alive("default"), 60)
            yield process
        finally:
            process.kill()
    assert wait_until(lambda: not worker_is_alive("default"), 10)


@pytest.mark.django_db(transaction=True)
def test_the_next_worker_finishes_a_killed_workers_job(tmp_path):
    job = Job.objects.create(kind="hang-at-first", title="A job whose message was never sent")
    with worker(tmp_path):
        assert wait_until(lambda: Job.objects.get().message == "Hanging", 30)
    with worker(tmp_path) as successor:
        assert wait_until(lambda: Job.objects.get().is_finished, 30)
    job = wait(job)
    assert (job.status, job.attempts, job.outcome) == ("succeeded", 2, {"pid": successor.pid})
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM kombu_message")
        assert cursor.fetchone() == (0,)
