import threading

from django.db import connection
from django.test.utils import CaptureQueriesContext

from indexapp.core.jobs import idle
from indexapp.core.models import Queue
from indexapp.indices.warming import Warmer
from indexapp.instance.locks import wait_until


def test_a_job_waits_for_one_step_of_a_preparation_and_never_runs_beside_it(monkeypatch):
    idler, steps = idle.Idler(), []

    def job():
        with idler.busy():
            steps.append("job")

    def prepare():
        arriving.start()
        assert wait_until(idler._wanted.is_set, 30)
        yield steps.append("first")
        yield steps.append("second")

    arriving = threading.Thread(target=job)
    monkeypatch.setattr(idle, "_PREPARATIONS", [(Queue.DEFAULT, prepare)])
    idler.use_pause([Queue.BACKGROUND])
    idler.use_pause([Queue.DEFAULT])
    arriving.join()
    assert steps == ["first", "job"]


def test_memory_is_given_back_between_jobs_only_when_the_worker_has_grown(monkeypatch):
    held, releases = [1_000_000_000], []
    monkeypatch.setattr(idle, "memory_held", lambda: held[0])
    monkeypatch.setattr(idle, "release_memory", lambda: releases.append(held[0]))
    idler = idle.Idler()
    for _ in range(5):
        with idler.busy():
            held[0] += 200_000_000
    assert releases == [1_400_000_000, 1_800_000_000]


def test_a_warm_worker_reads_no_market_data_for_a_rebalance_and_warms_again_after_an_import(desk):
    warmer = Warmer()
    assert list(warmer.steps()) and not list(warmer.steps())
    with CaptureQueriesContext(connection) as queries:
        assert desk.draft().status == "draft"
    assert not [each["sql"] for each in queries if "priceblock" in each["sql"] or "TO STDOUT" in each["sql"]]
    desk.add(prices="date,security_id,close\n2025-05-01,A,11\n")
    assert list(warmer.steps())
