"""Validates docker-compose.yml, then follows docs/production.md on its services, with the package in FOLDER/venv."""

import json
import re
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import pytest

from indexapp.core.models import Queue
from indexapp.instance.home import SOURCE_ROOT
from tests.committee import sample
from tests.instance.release.main_job import run_main_job, session
from tests.instance.release.services import FILE, VARIABLE, Services, load

HOST = "indices.example"
SECRETS = ("INDEXDESK_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD")
THROUGH_THE_PROXY = {"Host": HOST, "X-Forwarded-Proto": "https"}


def check_the_file(services):
    schema = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    subprocess.run(schema, check=True)
    used = VARIABLE.findall(FILE.read_text())
    example = dict(re.findall(r"^#?([A-Z_]+)=(.*)", (SOURCE_ROOT / ".env.example").read_text(), re.MULTILINE))
    assert {name for name, _, _ in used} == example.keys()
    assert {(kind, example[name]) for name, kind, _ in used if name in SECRETS} == {("?", "")}, "A secret has a default"
    [image_user] = re.findall(r"^USER (.*)", (SOURCE_ROOT / "Dockerfile").read_text(), re.MULTILINE)
    for name, service in services.items():
        assert service.get("user", image_user if "build" in service else "root") not in ("root", "0"), name
        assert "healthcheck" in service or name == "setup", name
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ())), name
    assert {each["command"][-1] for each in services.values() if "worker" in each["command"]} == set(Queue.values)


def check_tls_and_the_first_admin(url, password):
    with session(Host=HOST) as plain:
        assert plain.get(f"{url}/login/", allow_redirects=False).headers["Location"] == f"https://{HOST}/login/"
        assert plain.get(f"{url}/healthz", headers={"Host": "other.example"}).status_code == 400
    with session(**THROUGH_THE_PROXY, Origin=f"https://{HOST}") as browser:
        form = browser.get(f"{url}/login/")
        assert "max-age=31536000" in form.headers["Strict-Transport-Security"]
        assert browser.get(f"{url}/static/desk.css").headers["Content-Encoding"] == "gzip"
        [csrf] = form.cookies
        fields = {"username": "first-admin", "password": password, "csrfmiddlewaretoken": csrf.value}
        # The client would keep a secure cookie off this hop, which is plain HTTP.
        cookie = {"Cookie": f"{csrf.name}={csrf.value}"}
        answer = browser.post(f"{url}/login/", fields, headers=cookie, allow_redirects=False)
    assert answer.status_code == 302 and [each.secure for each in answer.cookies] == [True, True]


def check_that_nobody_connects_as_superuser(running, password):
    address = {"host": "127.0.0.1", "port": running.ports["5432"], "dbname": "indexdesk", "password": password}
    with psycopg.connect(**address, user="indexdesk") as connection:
        assert connection.info.parameter_status("is_superuser") == "off"
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        psycopg.connect(**address, user="postgres")


def follow_the_manual(running, folder):
    def manage(*arguments):
        result = running.run("web", "indexdesk", *arguments, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    url = f"http://127.0.0.1:{running.ports['8000']}"
    assert "no issues (0 silenced)" in manage("check", "--deploy", "--fail-level", "WARNING")
    check_tls_and_the_first_admin(url, manage("adduser", "first-admin", "--role", "admin").splitlines()[-1])
    manage("import_data", sample().folder(folder / "market"))
    for role in ("analyst", "approver", "client"):
        manage("adduser", role, "--role", role, *(("--index", "sp500-esg") if role == "client" else ()))
    run_main_job(url, manage, **THROUGH_THE_PROXY)

    backup = running.run("web", "indexdesk", "backup", "-", check=True).stdout
    copy = ("env", "-u", "DATABASE_URL", "-u", "CELERY_BROKER_URL", f"INDEXDESK_HOME={folder / 'copy'}", "indexdesk")
    restored = running.run("web", *copy, "restore", "-", input=backup)
    assert restored.returncode == 0, restored.stderr
    assert b"1 run confirmed" in running.run("web", *copy, "replay", "--all").stdout


def main(installed):
    values = {name: secrets.token_hex(32) for name in SECRETS}
    services = load({**values, "INDEXDESK_ALLOWED_HOSTS": HOST})
    check_the_file(services)
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        folder.chmod(0o711)
        running = Services(services, folder, installed)
        try:
            running.up()
            check_that_nobody_connects_as_superuser(running, values["POSTGRES_PASSWORD"])
            follow_the_manual(running, folder)
        finally:
            statuses = running.down()
        assert set(statuses) == {0}, statuses
        for service in ("web", "worker", "worker-background", "worker-close", "beat"):
            log = running.log(service)
            texts = [text for text in log.splitlines() if text and not text.startswith("worker: Warm shutdown")]
            assert not (plain := [text for text in texts if not text.startswith("{")]), (service, plain)
            # One request came under a wrong host name on purpose.
            errors = [text for text in texts if json.loads(text)["level"] == "ERROR" and "other.example" not in text]
            assert not errors, (service, errors)
            assert not any(secret in log for secret in values.values()), service
    print(f"The {len(services)} services of {FILE.name} ran the main job as {len(statuses)} processes.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() / "venv/bin")
