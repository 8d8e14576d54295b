"""Runs the services of docker-compose.yml as plain processes, for a machine with no Docker engine.

Commands, environments, health checks and order come from the file. Only places change: each host and port becomes a
free port on loopback, and each service's /tmp a folder of its own.
"""

import json
import os
import re
import signal
import subprocess
from contextlib import suppress
from graphlib import TopologicalSorter
from pathlib import Path

import yaml

from indexapp.instance.home import SOURCE_ROOT
from indexapp.instance.locks import wait_until
from indexapp.instance.programs import as_server, installed_programs, reachable_programs, server_account
from tests.instance.running import free_port

FILE = SOURCE_ROOT / "docker-compose.yml"
VARIABLE = re.compile(r"\$\{(\w+):([-?])([^}]*)\}")


def load(values):
    """The services, with variables filled in as Compose does. A required one that is blank raises KeyError."""

    def fill(match):
        name, kind, default = match.groups()
        if kind == "?" and not values.get(name):
            raise KeyError(name)
        return values.get(name) or default

    return json.loads(VARIABLE.sub(fill, json.dumps(yaml.safe_load(FILE.read_text())["services"])))


def first_scripts(service):
    """The SQL that the PostgreSQL image would find in its folder of first scripts."""
    configs = yaml.safe_load(FILE.read_text())["configs"]
    found = (
        each for each in service["configs"] if re.fullmatch(r"/docker-entrypoint-initdb\.d/\w+\.sql", each["target"])
    )
    return [configs[each["source"]]["content"] for each in found]


def image_environment():
    [*_, line] = re.findall(r"^ENV (.*)", (SOURCE_ROOT / "Dockerfile").read_text(), re.MULTILINE)
    return dict(pair.split("=") for pair in line.split())


class Services:
    """`folder` must be open to PostgreSQL's account. `installed` is the `bin` folder that stands in for the image."""

    def __init__(self, services, folder, installed):
        self.services, self.folder, self.processes = services, folder, []
        self.ports = {port: str(free_port()) for port in ("5432", "6379", "8000")}
        self._path = os.pathsep.join([str(installed), str(installed_programs()), os.environ["PATH"]])

    def _placed(self, text, place):
        text = re.sub(r"\b(postgres|redis|0\.0\.0\.0)(?=:\d)", "127.0.0.1", str(text))
        return re.sub(r"\b(5432|6379|8000)\b", lambda port: self.ports[port[0]], text).replace("/tmp/", f"{place}/")

    def _options(self, name, replica=0):
        service, place = self.services[name], self.folder / f"{name}-{replica}"
        place.mkdir(exist_ok=True)
        given = (image_environment() if "build" in service else {}) | service["environment"]
        # Some processors need these for NumPy.
        kept = {key: value for key, value in os.environ.items() if key.startswith("OPENBLAS_")}
        placed = {key: self._placed(value, place) for key, value in given.items()}
        return {"cwd": place, "env": {**kept, **placed, "PATH": self._path}}

    def run(self, name, *command, replica=0, **options):
        """As `docker compose exec`."""
        options |= self._options(name, replica)
        return subprocess.run(command, capture_output=True, timeout=300, **options)

    def is_healthy(self, name, replica):
        kind, *test = self.services[name]["healthcheck"]["test"]
        test = [self._placed(word, self.folder / f"{name}-{replica}") for word in test]
        return self.run(name, *(["sh", "-c"] if kind == "CMD-SHELL" else []), *test, replica=replica).returncode == 0

    def up(self):
        graph = {name: service.get("depends_on", {}) for name, service in self.services.items()}
        started = {}
        for name in TopologicalSorter(graph).static_order():
            for needed, how in graph[name].items():
                if how["condition"] == "service_healthy":
                    self._await_health(needed, started[needed])
                else:
                    assert started[needed][0].wait(300) == 0, self.log(needed)
            replicas = self.services[name].get("deploy", {}).get("replicas", 1)
            started[name] = [self._start(name, replica) for replica in range(int(replicas))]
        for name, service in self.services.items():
            if "healthcheck" in service:
                self._await_health(name, started[name])

    def _await_health(self, name, processes):
        for replica, process in enumerate(processes):
            wait_until(lambda p=process, r=replica: p.poll() is not None or self.is_healthy(name, r), 300)
            assert self.is_healthy(name, replica), f"{name} is not healthy:\n{self.log(name)}"

    def _start(self, name, replica):
        options = self._options(name, replica)
        command = [self._placed(word, options["cwd"]) for word in self.services[name]["command"]]
        if name == "postgres":
            command, options = self._as_the_postgres_image(command, options)
        elif name == "redis":
            command += ["--bind", "127.0.0.1"]
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes.append(subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, **options))
        return self.processes[-1]

    def _as_the_postgres_image(self, command, options):
        """What the image's entry point does on an empty volume."""
        given, place, programs = options["env"], options["cwd"], reachable_programs(self.folder)
        (place / "password").write_text(given["POSTGRES_PASSWORD"])
        for path in (place, place / "password"):
            os.chown(path, server_account().pw_uid, -1)
        data, login = ("-D", place / "data"), ("-U", "postgres", f"--pwfile={place / 'password'}")
        access = ("--auth-local=trust", "--auth-host=scram-sha-256")
        quietly = {"check": True, "capture_output": True, **options, **as_server()}
        subprocess.run([programs / "initdb", *data, *login, *access, *given["POSTGRES_INITDB_ARGS"].split()], **quietly)
        on_a_socket = ("-o", f"-c listen_addresses= -k {place}", "-l", place / "first.log")
        subprocess.run([programs / "pg_ctl", *data, *on_a_socket, "start"], **quietly)
        try:
            for script in first_scripts(self.services["postgres"]):
                psql = [installed_programs() / "psql", "-v", "ON_ERROR_STOP=1", "-h", place, "-U", "postgres"]
                subprocess.run(psql, input=script, text=True, check=True, capture_output=True, env=given)
        finally:
            subprocess.run([programs / "pg_ctl", *data, "stop"], **quietly)
        return [programs / command[0], *data, *command[1:], "-h", "127.0.0.1", "-k", ""], as_server()

    def log(self, name):
        return Path(self.folder / f"{name}.log").read_text()

    def down(self):
        """As Docker does: SIGTERM to each, the database last. Returns the exit statuses."""
        for group in (self.processes[2:], self.processes[:2]):
            for process in group:
                process.terminate()
            for process in group:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(60)
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        return [process.wait() for process in self.processes]
