"""Faults on real processes. The tests share one stack, so they share one file, and each has indices of its own."""

from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

from indexapp.core.jobs import Job
from indexapp.core.jobs.queueing import send
from indexapp.core.models import AuditEvent
from indexapp.indices.backtests import request_backtest
from indexapp.marketdata.models import Import, ImportFile
from indexapp.marketdata.models.companies import Carbon
from indexapp.marketdata.snapshots import current_imports
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import OPEN, Rebalance
from tests.faults import work
from tests.faults.conftest import esg_series
from tests.instance.running import MANAGE

UNPUBLISHED = ("approved", 0, 0, 0)


def test_three_workers_share_the_esg_series_and_give_the_hashes_of_one(stack, people):
    def start():
        Rebalance.objects.filter(status__in=OPEN).update(status="rejected")
        work.run_batch(people.analyst, [each.id for each in esg_series()], "2024-04-30")

    def hashes():
        stack.settle()
        return sorted(Rebalance.objects.filter(status="draft").values_list("index_id", "run__result_hash"))

    for spare in stack.workers[1:]:
        stack.kill(spare)
    start()
    alone = hashes()
    assert [index for index, _ in alone] == sorted(each.id for each in esg_series())
    assert Rebalance.objects.get(index_id="global-esg").run.rests_on

    stack.have_workers(3)
    with stack.pausing_at("rebalance.calculated") as held_up:
        start()
        assert sorted(held_up(3)) == sorted(stack.workers)
    assert hashes() == alone


def test_a_message_delivered_twice_is_run_once(stack, people):
    def ignored():
        lines = [line for name in stack.workers for line in stack.logged(name) if "Ignored" in line["message"]]
        return [line["job_id"] for line in lines].count(rebalance.job_id)

    def deliver_again():
        before = ignored()
        send(rebalance.job)
        stack.until(lambda: ignored() > before)

    stack.have_workers(2)
    # As after Redis's visibility timeout: the first worker is still busy when a second gets the message.
    with stack.pausing_at("rebalance.calculated") as held_up:
        rebalance = work.prepare(stack, people, "sp400-esg")
        held_up()
        deliver_again()
        assert len(held_up()) == 1
    stack.settle()
    deliver_again()
    work.assert_calculated_once(stack, rebalance, attempts=1)


@pytest.fixture
def compliant_again(stack):
    """Also after a failure, or every later test would find D excluded."""
    yield
    work.start_import(gss="date,company_id,status,gc_percentile\n2025-03-03,D,compliant,50\n")


def test_an_import_that_commits_during_a_calculation_is_left_out_and_flagged(stack, people, compliant_again):
    stack.have_workers(2)
    before = current_imports()
    with stack.pausing_at("Reading the data and applying the rules") as held_up:
        rebalance = work.prepare(stack, people, "sp600-esg")
        held_up()
        job = work.start_import(gss="date,company_id,status\n2025-03-03,D,non_compliant\n")
        stack.until(Import.objects.filter(job=job).exists)
        assert not rebalance.runs.exists()
    work.assert_calculated_once(stack, rebalance, attempts=1)
    assert rebalance.run.import_ids == before
    # The worker may have read the data ahead. This process first reads it now, with the new row in the table.
    assert Inputs.of_run(rebalance.run).calculate().result.hash == rebalance.run.result_hash

    assert work.take(stack, people.analyst, "submit", rebalance).ok
    refused = work.take(stack, people.approver, "approve", rebalance)
    assert (refused.status_code, "D Inc. would be out" in refused.text) == (409, True)


def test_a_worker_killed_mid_import_leaves_nothing_and_the_next_stores_it_once(stack):
    def stored():
        imported = AuditEvent.objects.filter(action="data.imported", summary__contains="carbon.csv")
        files = ImportFile.objects.filter(data_import__job=job)
        return Import.objects.filter(job=job).count(), files.count(), Carbon.objects.count(), imported.count()

    stack.have_workers(2)
    with stack.pausing_at("data.imported") as held_up:
        job = work.start_import(
            carbon="date,company_id,carbon_to_revenue\n2025-01-02,A,1\n2025-01-02,B,2\n",
            withholding="date,country,rate_pct\n2020-01-01,US,30\n",
        )
        stack.kill_mid_job(*held_up())
    assert stored() == (0, 0, 0, 0)
    stack.sweep()
    assert (work.settled(stack, job).attempts, stored()) == (2, (1, 2, 2, 1))


def test_a_worker_killed_mid_rebalance_leaves_no_run_and_the_next_makes_one(stack, people):
    stack.have_workers(2)
    with stack.pausing_at("rebalance.calculated") as held_up:
        rebalance = work.prepare(stack, people, "japan500-esg")
        stack.kill_mid_job(*held_up())
    assert (Rebalance.objects.get(pk=rebalance.pk).status, rebalance.runs.count()) == ("calculating", 0)
    stack.sweep()
    work.assert_calculated_once(stack, rebalance, attempts=2)


def test_a_worker_killed_mid_publication_of_a_batch_is_followed_by_one_that_finishes_it(stack, people):
    first, second = (work.approved(stack, people, index) for index in ("canada-esg", "united-states-esg"))
    with stack.pausing_at(f"rebalance.published {second.pk}") as held_up:
        job = work.publish_batch(people.approver, [first, second])
        stack.kill_mid_job(*held_up())
    work.assert_published_once(first)
    assert work.publication(second) == UNPUBLISHED
    stack.have_workers(1)
    stack.sweep()
    assert (work.settled(stack, job).attempts, job.outcome) == (2, {"done": 2, "refusals": []})
    work.assert_published_once(first)
    work.assert_published_once(second)


def test_a_web_process_killed_mid_publication_publishes_nothing(stack, people):
    rebalance = work.approved(stack, people, "asx200-esg")
    # The announcement is written after the files.
    with ThreadPoolExecutor() as pool, stack.pausing_at("announcement.published") as held_up:
        answer = pool.submit(work.take, stack, people.approver, "publish", rebalance)
        assert held_up() == ["web"]
        [serving] = psutil.Process(stack.processes["web"].pid).children()
        serving.kill()
        assert isinstance(answer.exception(), requests.ConnectionError)
    assert work.publication(rebalance) == UNPUBLISHED
    assert work.take(stack, people.approver, "publish", rebalance).ok
    work.assert_published_once(rebalance)


@pytest.mark.parametrize(("index", "other"), [("europe350-esg", "second"), ("mea-emerging-esg", "approver")])
def test_of_two_approvals_or_publications_at_once_one_counts(stack, people, index, other):
    rebalance = work.submitted(stack, people, index)
    for step, action in (("approve", "rebalance.approved"), ("publish", "rebalance.published")):
        with ThreadPoolExecutor() as pool, stack.pausing_at(action) as held_up:
            pair = (people.approver, getattr(people, other))
            answers = [pool.submit(work.take, stack, person, step, rebalance) for person in pair]
            held_up(2)
        assert sorted(answer.result().status_code for answer in answers) == [200, 409]
    assert (rebalance.approvals.count(), work.events(rebalance, "approved")) == (1, 1)
    work.assert_published_once(rebalance)


def test_a_job_queued_while_the_broker_is_down_runs_when_it_is_back(stack, people):
    stack.kill("redis")
    try:
        rebalance = work.prepare(stack, people, "mea-developed-esg")
        assert (rebalance.job.status, rebalance.job.sent_at) == ("queued", None)
    finally:
        stack.start_redis()
    stack.sweep()
    work.assert_calculated_once(stack, rebalance, attempts=1)


def test_postgresql_restarted_mid_rebalance_costs_one_attempt_and_no_process(stack, people):
    workers = stack.workers
    with stack.pausing_at("rebalance.calculated") as held_up:
        rebalance = work.prepare(stack, people, "europe-emerging-esg")
        held_up()
        stack.stop_database()
    try:
        assert stack.request("GET", "/healthz").json()["database"] is False
    finally:
        stack.start_database()
    assert (Rebalance.objects.get(pk=rebalance.pk).status, rebalance.runs.count()) == ("calculating", 0)
    stack.sweep()
    work.assert_calculated_once(stack, rebalance, attempts=2)
    stack.until(stack.is_healthy)
    assert [stack.processes[name].poll() for name in workers] == [None] * len(workers)


def test_a_back_test_holds_up_no_rebalance_and_logs_lead_from_request_to_job(stack, people):
    # No other test needs the background jobs that are waiting.
    Job.objects.filter(queue="background").update(status="succeeded")
    backtest = request_backtest(people.analyst, "sp500-esg")
    with stack.holding("LOCK TABLE indices_backtest") as held_up:
        stack.start("background", *MANAGE, "serve", "worker", "background")
        assert held_up() == ["background"]
        rebalance = work.prepare(stack, people, "sp500-esg")
        work.assert_calculated_once(stack, rebalance, attempts=1)
        assert Job.objects.get(pk=backtest.job_id).status == "running"
        stack.kill("background")

    web = stack.logged("web")
    [queued] = [line for line in web if line.get("job_id") == rebalance.job_id]
    [answered] = [line for line in web if line.get("request_id") == queued["request_id"] and "status" in line]
    assert (answered["message"], answered["status"], answered["user"]) == ("POST /api/v1/rebalances/", 201, "analyst")
    assert not [line for line in web if "healthz" in line["message"]]
    worked = [line for name in stack.workers for line in stack.logged(name) if line.get("job_id") == rebalance.job_id]
    assert worked[0]["message"] == "Started a job."
