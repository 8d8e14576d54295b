"""What only workers and beat load: the Celery tasks, and their signs of life."""

import gc
import logging
import os
import threading
import time
from contextlib import closing, suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from celery.signals import after_task_publish, beat_init, celeryd_init, setup_logging, worker_ready
from django.db import DEFAULT_DB_ALIAS, Error, connections

import methodologies  # noqa: F401  Loaded now so that the first job does not wait for it.
from indexapp.celery import app
from indexapp.core.jobs.idle import Idler
from indexapp.core.jobs.locks import announce_worker
from indexapp.core.jobs.queueing import RUN_JOB_TASK
from indexapp.core.jobs.recovery import recover_jobs
from indexapp.core.jobs.running import run_job
from indexapp.core.models import Queue

PING_SECONDS = 2
BACKGROUND_NICENESS = 15
# Python's 700 has it look for garbage hundreds of times while one large rebalance is explained.
OBJECTS_BETWEEN_COLLECTIONS = 100_000

logger = logging.getLogger(__name__)
_idler = Idler()


def _take_message(job_id: int) -> None:
    with _idler.busy():
        if not run_job(job_id):
            logger.info("Ignored a second message for a job.", extra={"job_id": job_id})


app.task(name=RUN_JOB_TASK)(_take_message)
app.task(name="indexapp.recover_jobs")(recover_jobs)


def _heartbeat(**kwargs: Any) -> None:
    """Touch the file that a container's health check looks at."""
    if file := os.environ.get("INDEXDESK_HEARTBEAT_FILE"):
        with suppress(OSError):
            Path(file).touch()


def _stay_announced(queues: list[str]) -> None:
    while True:
        try:
            with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as session:
                for queue in queues:
                    announce_worker(session, queue)
                while session.is_usable():
                    _heartbeat()
                    time.sleep(PING_SECONDS)
        except Error as error:
            logger.warning("The worker cannot reach the database: %s", error)
            time.sleep(PING_SECONDS)


def _on_ready(**kwargs: Any) -> None:
    queues = [queue for queue in Queue.values if queue in app.amqp.queues.consume_from]
    if queues == [Queue.BACKGROUND]:
        # On a small machine, back-tests must leave the processor to pages and rebalances.
        os.nice(BACKGROUND_NICENESS)
    threading.Thread(target=_stay_announced, args=(queues,), daemon=True).start()
    threading.Thread(target=_idler.run, args=(queues,), daemon=True).start()
    # What is loaded by now stays for good, so the garbage collector need not look through it again.
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # The worker that this one replaces may have taken messages with it.
    recover_jobs(resend_after=timedelta(0))


def _on_init(**kwargs: Any) -> None:
    logging.captureWarnings(True)


def _on_beat(**kwargs: Any) -> None:
    after_task_publish.connect(_heartbeat)


def _keep_our_logging(**kwargs: Any) -> None:
    """Celery replaces Django's logging unless this signal has a receiver."""


celeryd_init.connect(_on_init)
worker_ready.connect(_on_ready)
beat_init.connect(_on_beat)
setup_logging.connect(_keep_our_logging)
