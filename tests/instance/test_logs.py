import io
import json
import logging

import pytest

from indexapp.core.jobs import enqueue, registry
from indexapp.core.logs import JsonLines
from indexapp.instance.log_files import LogFile


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "indexapp")
    caplog.handler.setFormatter(JsonLines())
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


def test_a_request_gets_one_line_with_its_id_and_no_secret(lines, page, analyst):
    session = page(analyst)
    assert session.get("/healthz").status_code == 503
    kept = session.get("/rebalances/?q=private", headers={"X-Request-ID": "from-the-proxy"})
    replaced = session.get("/calendar/1/private.ics", headers={"X-Request-ID": 'not "usable"'})
    first, second = lines()
    assert (first["message"], first["status"], first["user"]) == ("GET /rebalances/", 200, "analyst")
    assert first["request_id"] == kept["X-Request-ID"] == "from-the-proxy"
    assert (second["message"], second["request_id"]) == ("GET /calendar/1/KEY.ics", replaced["X-Request-ID"])
    assert second["request_id"].isalnum()
    assert (
        "default-src 'self'" in kept["Content-Security-Policy"]
        and "unsafe-inline" not in kept["Content-Security-Policy"]
    )


def test_a_jobs_traceback_is_one_line_with_its_id(lines, run_jobs, monkeypatch):
    monkeypatch.setitem(registry.HANDLERS, "divide", registry.Handler(lambda job: 1 / 0, None))
    job = enqueue("divide", "A test")
    run_jobs()
    queued, started, crashed, ended = lines()
    assert {line["job_id"] for line in (queued, started, crashed, ended)} == {job.pk}
    assert (crashed["level"], "ZeroDivisionError" in crashed["traceback"], ended["status"]) == ("ERROR", True, "failed")


def test_log_files_keep_the_newest_lines_within_their_bound(tmp_path):
    output = io.BytesIO(b"".join(b"line %03d 100%%\n" % number for number in range(100)) + b"\xff")
    LogFile(tmp_path / "web.log", max_bytes=100).follow(output).join()
    files = sorted(tmp_path.iterdir(), reverse=True)
    assert len(files) == 5 and all(file.stat().st_size <= 100 for file in files)
    *kept, last = "".join(file.read_text() for file in files).splitlines()
    assert (kept, last) == ([f"line {number:03} 100%" for number in range(100 - len(kept), 100)], r"\xff")
