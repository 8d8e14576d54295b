"""What a worker does when the database, not the job, is at fault."""

import pytest
from django.db import OperationalError, connection, transaction

from indexapp.core.jobs import enqueue, registry, run_job
from indexapp.core.jobs.recovery import recover_jobs


@pytest.fixture
def queued(monkeypatch):
    """A job whose first attempt runs a statement."""

    def queue(statement):
        waiting = [statement, "SELECT"]

        @transaction.atomic
        def run(job):
            connection.cursor().execute(waiting.pop(0))

        monkeypatch.setitem(registry.HANDLERS, "test", registry.Handler(run, None))
        return enqueue("test", "A test")

    return queue


def state(job):
    job.refresh_from_db()
    return job.status, job.attempts


@pytest.mark.django_db(transaction=True)
def test_a_job_whose_session_ends_is_left_for_recovery_although_the_database_is_up(queued, run_jobs):
    job = queued("SELECT pg_terminate_backend(pg_backend_pid())")
    with pytest.raises(OperationalError, match="left for recovery"):
        run_job(job.pk)
    assert state(job) == ("running", 1)
    recover_jobs()
    run_jobs()
    assert state(job) == ("succeeded", 2)


def test_a_deadlock_costs_an_attempt_and_not_the_job(queued, run_jobs):
    job = queued("DO $$ BEGIN RAISE deadlock_detected; END $$")
    run_jobs()
    assert (state(job), job.log) == (("succeeded", 2), "Attempt 1 ended when it deadlocked with other work.\n")
