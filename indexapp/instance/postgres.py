"""The embedded PostgreSQL: the first process that needs it starts it, and it stops when the last one leaves."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import quote

import psycopg

from indexapp.instance.errors import InstanceError
from indexapp.instance.home import SOURCE_ROOT, Home
from indexapp.instance.locks import is_held, locked, wait_until
from indexapp.instance.postgres_supervisor import ROLE

PATIENCE_SECONDS = 120  # Recovery after a power cut can be slow.


def external_url() -> str | None:
    return os.environ.get("DATABASE_URL") or None


def embedded_url(home: Home) -> str:
    return f"postgresql://{ROLE}@{quote(str(home.runtime / 'socket'), safe='')}:5432/postgres"


def is_running(home: Home) -> bool:
    """The database's supervisor and every server process inherit this lock, so it is free only when all have ended."""
    return is_held(home.lock("database-running"))


@contextmanager
def embedded_database(home: Home) -> Iterator[None]:
    """Keep the home's server up during the block. The last to leave waits until it has stopped."""
    home.create()
    users = home.lock("database-users")
    try:
        with locked(users, shared=True):
            with locked(home.lock("database-start")):
                if not is_running(home):
                    _start_supervisor(home)
                _await_connection(home)
            yield
    finally:
        # Users share that lock; the database's supervisor takes it exclusively, to shut down.
        wait_until(lambda: not is_running(home) or _is_in_use(home), PATIENCE_SECONDS)


def _is_in_use(home: Home) -> bool:
    users = home.lock("database-users")
    return is_held(users, exclusively=False) and not is_held(users)


def _start_supervisor(home: Home) -> None:
    with locked(home.lock("database-running")) as running, home.log("database").open("a") as log:
        supervisor = subprocess.Popen(
            [sys.executable, "-m", "indexapp.instance.postgres_supervisor", home.path, str(running.fileno())],
            cwd=SOURCE_ROOT,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            pass_fds=[running.fileno()],
            start_new_session=True,
        )
    threading.Thread(target=supervisor.wait, daemon=True).start()


def _await_connection(home: Home) -> None:
    wait_until(lambda: not is_running(home) or _accepts_connections(home), PATIENCE_SECONDS)
    if not _accepts_connections(home):
        log = home.log("database")
        ending = "\n".join(log.read_text(errors="replace").splitlines()[-5:])
        raise InstanceError(f"PostgreSQL did not start. The end of {log}:\n{ending}")


def _accepts_connections(home: Home) -> bool:
    try:
        if home.runtime.lstat().st_uid != os.geteuid():
            return False
        psycopg.connect(embedded_url(home), connect_timeout=5).close()
    except (FileNotFoundError, psycopg.OperationalError):
        return False
    return True
