"""A production stack as real processes on loopback: PostgreSQL, Redis, gunicorn and workers that share no folder."""

import json
import os
import secrets
import signal
import subprocess
from contextlib import ExitStack, contextmanager

import psycopg
import requests
from django.db import connection

from indexapp.celery import app
from indexapp.core.jobs import Job
from indexapp.instance.home import Home
from indexapp.instance.locks import wait_until
from indexapp.instance.postgres import embedded_database, embedded_url
from tests.instance.running import MANAGE, free_port

PATIENCE = 180

# Services write their audit event inside their transaction, after their other writes. This makes that event wait for
# a lock that the test holds, which stops a process at an exact point of half-done work. A job's report of its current
# step waits likewise. A lock on a table of data would not do: idle workers read those ahead, and would wait too.
GATE = """
CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock_shared(1, hashtext(NEW.action));
    PERFORM pg_advisory_xact_lock_shared(1, hashtext(NEW.action || ' ' || NEW.subject_id));
    RETURN NEW;
END $$;
CREATE TRIGGER gate BEFORE INSERT ON core_auditevent FOR EACH ROW EXECUTE FUNCTION gate();
CREATE FUNCTION step_gate() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock_shared(1, hashtext(NEW.message));
    RETURN NEW;
END $$;
CREATE TRIGGER gate BEFORE UPDATE OF message ON core_job FOR EACH ROW EXECUTE FUNCTION step_gate()
"""


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else None


class Stack:
    def __init__(self, folder):
        self.folder, self.home = folder, Home(folder / "database")
        self.processes, self._database = {}, ExitStack()
        self._redis_port, self._password, self.port = free_port(), secrets.token_hex(16), free_port()
        self.broker_url = f"redis://:{self._password}@127.0.0.1:{self._redis_port}/0"
        self._shared = {
            "DATABASE_URL": embedded_url(self.home),
            "CELERY_BROKER_URL": self.broker_url,
            "INDEXDESK_SECRET_KEY": secrets.token_hex(32),
            "INDEXDESK_STATIC_ROOT": str(folder),
        }

    def start(self, name, *command):
        # No folder can be made under /dev/null, so a process that needed its disk would fail.
        own = {"PGAPPNAME": name, "INDEXDESK_HOME": "/dev/null/home"}
        with (self.folder / f"{name}.log").open("a") as log:
            options = {"stdout": log, "stderr": log, "cwd": self.folder, "start_new_session": True}
            self.processes[name] = subprocess.Popen(command, env={**os.environ, **self._shared, **own}, **options)
        return self.processes[name]

    def kill(self, name):
        process = self.processes.pop(name)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for name in list(self.processes):
            self.kill(name)
        self.stop_database()

    def start_database(self):
        self._database.enter_context(embedded_database(self.home))

    def stop_database(self):
        connection.close()
        self._database.close()

    def start_redis(self):
        """It keeps nothing, so a restart loses every message."""
        listening = ("--bind", "127.0.0.1", "--port", str(self._redis_port), "--requirepass", self._password)
        self.start("redis", "redis-server", *listening, "--save", "")
        with app.connection_for_write(self.broker_url) as broker:
            broker.ensure_connection(max_retries=PATIENCE * 10, interval_start=0.1, interval_step=0)

    def start_web(self):
        self.start("web", *MANAGE, "serve", "web", f"--bind=127.0.0.1:{self.port}", "--processes=1")

    @property
    def workers(self):
        return [name for name in self.processes if name.startswith("default-")]

    def have_workers(self, count):
        """At least so many on the default queue."""
        for _ in range(count - len(self.workers)):
            self.start(f"default-{secrets.token_hex(3)}", *MANAGE, "serve", "worker", "default")
        announced = "SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE classid = 7102"
        self.until(lambda: set(self.workers) <= {name for (name,) in sql(announced)})

    def until(self, condition):
        def crashed():
            return any(process.poll() for process in self.processes.values())

        met = wait_until(lambda: crashed() or condition(), PATIENCE) and not crashed()
        assert met, "".join(log.read_text()[-1500:] for log in self.folder.glob("*.log"))

    @contextmanager
    def holding(self, statement, *parameters):
        """Yields a function that waits until so many sessions are held up, and returns their processes' names."""

        def held_up(count=1):
            waiting = "SELECT application_name FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query !~ %s"
            self.until(lambda: len(sql(waiting, "^autovacuum")) >= count)
            return [name for (name,) in sql(waiting, "^autovacuum")]

        session = psycopg.connect(embedded_url(self.home))
        try:
            session.execute(statement, parameters or None)
            yield held_up
        finally:
            session.close()

    def pausing_at(self, action):
        return self.holding("SELECT pg_advisory_lock(1, hashtext(%s))", action)

    def kill_mid_job(self, name):
        """Returns once the database has ended its sessions."""
        self.kill(name)
        self.until(lambda: not sql("SELECT FROM pg_stat_activity WHERE application_name = %s", name))

    def sweep(self):
        """What beat sends every 15 seconds."""
        with app.connection_for_write() as broker:
            app.send_task("indexapp.recover_jobs", connection=broker)

    def settle(self):
        """Wait for all work of the default queue, none of which may fail."""
        self.until(lambda: not Job.objects.filter(queue="default", finished_at=None).exists())
        assert list(Job.objects.filter(queue="default", status="failed").values_list("title", "error", "log")) == []

    def request(self, method, path, token="", **body):
        with requests.Session() as session:
            session.trust_env = False
            options = {"headers": {"Authorization": f"Bearer {token}"}, "json": body or None, "timeout": PATIENCE}
            return session.request(method, f"http://127.0.0.1:{self.port}{path}", **options)

    def is_healthy(self):
        try:
            return self.request("GET", "/healthz").ok
        except requests.ConnectionError:
            return False

    def logged(self, name):
        return [json.loads(line) for line in (self.folder / f"{name}.log").read_text().split("\n")[:-1]]
