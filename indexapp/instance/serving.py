"""The order in which an instance comes up, once it has its folder, port and database."""

import os
import socket
import time
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from kombu.exceptions import OperationalError as BrokerError

from indexapp.celery import app
from indexapp.core.jobs.locks import worker_is_alive
from indexapp.core.models import Queue
from indexapp.instance import logins, postgres
from indexapp.instance.assets import collect_assets
from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home
from indexapp.instance.schema import migrate
from indexapp.instance.supervisor import Supervisor

CELERY = ("celery", "--app=indexapp.celery", "--skip-checks")
# With the solo pool a worker is one long-lived process, which keeps its caches from job to job.
WORKER = (*CELERY, "worker", "--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat")
WEB = ("gunicorn", "indexapp.wsgi", "--preload", "--workers=2", "--threads=4", "--no-control-socket")
WORKER_PATIENCE_SECONDS = 120


def serve(home: Home, supervisor: Supervisor, listener: socket.socket, first_data: list[str]) -> None:
    """Runs until interrupted, or until it raises InstanceError."""

    def watch() -> None:
        if not postgres.external_url() and not postgres.is_running(home):
            raise InstanceError(f"PostgreSQL ended, so Index Desk has stopped. See {home.log('database')}")
        supervisor.restart_the_dead()
        time.sleep(0.1)

    _prepare_database(home)
    for queue in Queue.values:
        supervisor.start(f"worker-{queue}", *WORKER, f"--queues={queue}", f"--hostname={queue}-{os.getpid()}@%h")
    collect_assets(Path(str(settings.STATIC_ROOT)))
    supervisor.start("web", *WEB, f"--bind=fd://{listener.fileno()}", handles=(listener.fileno(),))
    logins.create_logins(home)
    _await_workers(home, watch)
    try:
        call_command("first_data", *first_data)
    except CommandError as error:
        raise InstanceError(str(error)) from error
    connection.close()
    # Only now, so that no scheduled work meets half-loaded data.
    supervisor.start("beat", *CELERY, "beat", f"--schedule={home.path / 'beat-schedule'}")
    host, port = listener.getsockname()
    logins.announce(home, f"http://{host}:{port}/")
    while True:
        watch()


def _prepare_database(home: Home) -> None:
    try:
        migrate(home)
    except OperationalError as error:
        raise InstanceError(f"Cannot use the database: {error}") from error
    # The database broker makes its tables on first use, and two workers starting together would collide.
    with app.connection_for_write() as broker:
        try:
            broker.ensure_connection(max_retries=0)
        except BrokerError as error:
            raise InstanceError(f"Cannot use the broker: {error}") from error
        for queue in Queue.values:
            app.amqp.queues[queue](broker.default_channel).declare()


def _await_workers(home: Home, watch: Callable[[], None]) -> None:
    deadline = time.monotonic() + WORKER_PATIENCE_SECONDS
    for queue in Queue.values:
        while not worker_is_alive(queue):
            if time.monotonic() > deadline:
                raise InstanceError(f"A worker did not start. See {home.log(f'worker-{queue}')}")
            watch()
