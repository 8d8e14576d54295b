"""The command line of each kind of process, as arguments of `python -m`. `up` and `serve` run the same ones."""

import os
from pathlib import Path

# Those of indexapp.core.models.Queue, which cannot be imported before Django is set up.
QUEUES = ("default", "background", "close")

_CELERY = ("celery", "--app=indexapp.celery", "--skip-checks", "--quiet")
_GUNICORN = ("gunicorn", "indexapp.wsgi", "--preload", "--threads=4", "--no-control-socket")


def web(bind: str, processes: int = 2) -> tuple[str, ...]:
    return (*_GUNICORN, "--logger-class=indexapp.instance.web_log.Logger", f"--workers={processes}", f"--bind={bind}")


def worker(queue: str) -> tuple[str, ...]:
    # With the solo pool a worker is one long-lived process, which keeps its caches from job to job.
    alone = ("--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat")
    return (*_CELERY, "worker", *alone, f"--queues={queue}", f"--hostname={queue}-{os.getpid()}@%h")


def beat(folder: Path) -> tuple[str, ...]:
    return (*_CELERY, "beat", f"--schedule={folder / 'beat-schedule'}")


def environment() -> dict[str, str]:
    """Ours, but a long-lived process logs each request and job unless it is told otherwise."""
    return {**os.environ, "INDEXDESK_LOG_LEVEL": os.environ.get("INDEXDESK_LOG_LEVEL") or "INFO"}
