"""The real `indexdesk up`. A start takes seconds, so the tests share one home."""

import gzip
import signal
import socket
import stat
from contextlib import suppress
from urllib.request import Request

import psutil
import pytest

from indexapp.instance.home import Home
from indexapp.instance.locks import wait_until
from tests.instance.running import free_port, manage, open_url, running_instance


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    closed = tmp_path_factory.mktemp("closed")
    closed.chmod(0o700)
    return closed / ("a long name with spaces " * 5).strip()


def descendants(instance):
    return psutil.Process(instance.process.pid).children(recursive=True)


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def default_worker(instance):
    return next(p for p in descendants(instance) if "--queues=default" in p.cmdline() and not p.children())


def test_an_instance_lives_through_a_failed_start_a_kill_and_a_stop(home, tmp_path):
    (tmp_path / "securities.csv").write_text("not,a\nmarket,file\n")
    refused = manage(home, "up", "--port", free_port(), "--data", tmp_path)
    assert refused.returncode == 2
    assert "Traceback" not in refused.stderr
    assert not Home(home).runtime.exists()

    with running_instance(home, "--empty") as first:
        assert list(first.passwords) == ["analyst", "approver", "auditor", "client", "admin"]
        assert all(password in first.output for password in first.passwords.values())
        for private in (first.home.logins, home.parent, first.home.runtime / "socket"):
            assert stat.S_IMODE(private.stat().st_mode) & 0o077 == 0
        script = Request(f"{first.url}/static/plotly/plotly.min.js", headers={"Accept-Encoding": "gzip"})
        with open_url(script) as response:
            assert b"plotly.js" in gzip.decompress(response.read())

        twice = manage(home, "up", "--port", free_port())
        assert (twice.returncode, "already running" in twice.stderr, first.url in twice.stderr) == (2, True, True)

        first.manage("adduser", "newcomer", "--role", "auditor")
        orphans = descendants(first)
        first.process.kill()

    with running_instance(home, "--empty") as second:
        assert alive(orphans) == []
        assert second.passwords["analyst"] not in second.output
        assert str(second.home.logins) in second.output
        assert second.manage("token", "newcomer").splitlines()[-1].startswith("idx_")

        default_worker(second).kill()
        assert wait_until(lambda: "being restarted" in second.output, 30)
        second.wait_until_healthy()

        children = descendants(second)
        second.process.send_signal(signal.SIGHUP)
        assert second.process.wait(30) == 0
        assert wait_until(lambda: not alive(children), 1)


def test_ctrl_c_during_start_up_leaves_nothing_running(home):
    with running_instance(home, "--empty", wait=False) as instance:
        assert wait_until(lambda: len(descendants(instance)) > 1, 60)
        children = descendants(instance)
        instance.process.send_signal(signal.SIGINT)
        assert instance.process.wait(30) == 0
        assert wait_until(lambda: not alive(children), 1)
        assert "Traceback" not in instance.output


def test_a_command_starts_the_database_for_itself_and_stops_it(home):
    assert manage(home, "adduser", "offline", "--role", "analyst").returncode == 0
    assert not Home(home).runtime.exists()
    assert not (home / "postgres/data/postmaster.pid").exists()


def test_a_port_in_use_is_reported_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = manage(tmp_path, "up", "--port", port)
    assert (result.returncode, result.stderr) == (2, f"Port {port} is already in use. Choose another with --port.\n")
    assert not (tmp_path / "postgres").exists()


def test_help_writes_nothing(tmp_path):
    assert "adduser" in manage(tmp_path / "home", "help").stdout
    assert not (tmp_path / "home").exists()
