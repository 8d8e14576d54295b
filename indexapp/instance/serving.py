"""The order in which an instance comes up, once it has its folder, port and database."""

import socket
import time
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection

from indexapp.core.jobs.locks import worker_is_alive
from indexapp.core.models import Queue
from indexapp.instance import logins, postgres, processes
from indexapp.instance.assets import collect_assets
from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home
from indexapp.instance.schema import declare_queues, migrate
from indexapp.instance.supervisor import Supervisor

WORKER_PATIENCE_SECONDS = 120


def serve(home: Home, supervisor: Supervisor, listener: socket.socket, first_data: list[str]) -> None:
    """Runs until interrupted, or until it raises InstanceError."""

    def watch() -> None:
        if not postgres.external_url() and not postgres.is_running(home):
            raise InstanceError(f"PostgreSQL ended, so Index Desk has stopped. See {home.log('database')}")
        supervisor.restart_the_dead()
        time.sleep(0.1)

    migrate()
    declare_queues()
    for queue in Queue.values:
        supervisor.start(f"worker-{queue}", *processes.worker(queue))
    collect_assets(Path(str(settings.STATIC_ROOT)))
    supervisor.start("web", *processes.web(f"fd://{listener.fileno()}"), handles=(listener.fileno(),))
    logins.create_logins(home)
    _await_workers(home, watch)
    try:
        call_command("first_data", *first_data)
    except CommandError as error:
        raise InstanceError(str(error)) from error
    connection.close()
    # Only now, so that no scheduled work meets half-loaded data.
    supervisor.start("beat", *processes.beat(home.path))
    host, port = listener.getsockname()
    logins.announce(home, f"http://{host}:{port}/")
    while True:
        watch()


def _await_workers(home: Home, watch: Callable[[], None]) -> None:
    deadline = time.monotonic() + WORKER_PATIENCE_SECONDS
    for queue in Queue.values:
        while not worker_is_alive(queue):
            if time.monotonic() > deadline:
                raise InstanceError(f"A worker did not start. See {home.log(f'worker-{queue}')}")
            watch()
