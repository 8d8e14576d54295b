import threading
from datetime import date, timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from indexapp.celery import app
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, enqueue, handler, registry, run_job, wait
from indexapp.core.jobs.recovery import recover_jobs
from indexapp.core.models import Queue
from methodologies.errors import MethodologyError

committing = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def forget_handlers():
    yield
    registry.HANDLERS.pop("test", None)


def queued(run, on_failure=None, **options):
    handler("test", on_failure)(run)
    return enqueue("test", "A test", **options)


def raising(error):
    def run(*args):
        raise error

    return run


def elsewhere(function):
    """Call a function on another database connection."""
    results = []

    def call():
        results.append(function())
        connection.close()

    thread = threading.Thread(target=call)
    thread.start()
    thread.join()
    return results[0]


def take_messages(queue):
    with app.connection_for_read() as broker, broker.SimpleQueue(queue, no_ack=True) as messages:
        return [messages.get_nowait().payload[0] for _ in range(messages.qsize())]


def test_a_job_gets_its_arguments_and_keeps_its_outcome(analyst, run_jobs):
    def run(job):
        job.progress(0.5, "Half way")
        job.log("A line")
        return {"by": job.user.username, **job.arguments}

    queued(run, user=analyst, day=date(2025, 4, 30))
    [job] = run_jobs()
    assert (job.status, job.progress, job.log, job.attempts) == ("succeeded", 1, "A line\n", 1)
    assert job.outcome == {"by": "analyst", "day": "2025-04-30"}


def test_a_second_delivery_does_nothing(db):
    runs = []
    job = queued(runs.append)
    run_job(job.pk)
    run_job(job.pk)
    assert len(runs) == 1


def test_an_unknown_kind_is_not_queued(db):
    with pytest.raises(LookupError, match="'misspelt'"):
        enqueue("misspelt", "A test")


@pytest.mark.parametrize("kind", [MethodologyError, Refused, InvalidInput])
def test_a_users_mistake_fails_the_job_with_its_message(run_jobs, kind):
    told = []
    queued(raising(kind("Row 3 holds \0.")), on_failure=lambda job, message: told.append(message))
    [job] = run_jobs()
    assert (job.status, job.error, job.log) == ("failed", r"Row 3 holds \x00.", "")
    assert told == [job.error]


def test_a_bug_goes_to_the_log_even_if_the_failure_hook_has_one_too(run_jobs):
    queued(raising(KeyError("internal detail")), on_failure=raising(ValueError("in the hook")))
    [job] = run_jobs()
    assert job.status == "failed"
    assert "internal detail" not in job.error
    assert "KeyError: 'internal detail'" in job.log
    assert "ValueError: in the hook" in job.log


def test_an_outcome_that_cannot_be_stored_fails_the_job(run_jobs):
    queued(lambda job: {"weight": float("nan")})
    assert [job.status for job in run_jobs()] == ["failed"]


@committing
def test_others_see_progress_while_the_handlers_transaction_is_open():
    @transaction.atomic
    def run(job):
        job.progress(0.25, "Reading")
        job.log("A line")
        return {"seen": elsewhere(lambda: Job.objects.values_list("status", "progress", "message", "log").get())}

    assert wait(queued(run)).outcome == {"seen": ["running", 0.25, "Reading", "A line\n"]}


@committing
def test_the_message_is_sent_on_commit_to_the_jobs_queue():
    take_messages("background")
    with transaction.atomic():
        job = queued(print, queue=Queue.BACKGROUND, size=3)
        assert take_messages("background") == []
    assert take_messages("background") == [[job.pk]]


@committing
def test_a_job_outlasts_a_broker_that_is_down(monkeypatch):
    take_messages("default")
    with monkeypatch.context() as outage:
        outage.setattr(app, "send_task", lambda *args, **kwargs: raising(ConnectionRefusedError())())
        job = queued(print)
    recover_jobs()
    recover_jobs()
    assert take_messages("default") == [[job.pk]]


def test_a_lost_message_is_sent_again(db):
    take_messages("default")
    job = queued(print)
    Job.objects.update(sent_at=timezone.now() - timedelta(minutes=2))
    recover_jobs()
    assert take_messages("default") == [[job.pk]]


@committing
def test_recovery_and_a_second_worker_leave_a_live_job_alone():
    def run(job):
        elsewhere(recover_jobs)
        elsewhere(lambda: run_job(job.id))
        return {"seen": elsewhere(lambda: Job.objects.values_list("status", "attempts").get())}

    assert wait(queued(run)).outcome == {"seen": ["running", 1]}


@pytest.mark.parametrize(("attempts", "status", "failures"), [(2, "queued", 0), (3, "failed", 1)])
def test_a_dead_workers_job_gets_three_attempts(db, attempts, status, failures):
    told = []
    queued(print, on_failure=lambda job, message: told.append(message))
    Job.objects.update(status="running", attempts=attempts)
    recover_jobs()
    assert (Job.objects.get().status, len(told)) == (status, failures)


def test_wait_reports_progress_of_a_job_that_it_runs_itself(db):
    reports = []
    job = wait(queued(lambda job: job.progress(0.5, "Half way")), lambda job: reports.append(job.message))
    assert (job.status, reports) == ("succeeded", ["Half way"])
