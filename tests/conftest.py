"""Fixtures for every test. PostgreSQL starts only when a test asks for the database."""

import os
import tempfile
from pathlib import Path

import pytest
from django.conf import settings
from django.db import connections
from django.test import Client
from rest_framework.test import APIClient

from indexapp.accounts.models import Entitlement, Organisation, User
from indexapp.accounts.services import issue_token
from indexapp.core.jobs import Job, run_job
from indexapp.instance import environment
from indexapp.instance.home import Home
from indexapp.instance.postgres import embedded_database
from indexapp.quality.survey_job import SURVEY_JOB
from tests.closes.market import daily_sample
from tests.committee import Committee, sample
from tests.kept import build_once

PASSWORD = "a password for tests"
# The rows that `desk` and `live` keep name these two people.
ANALYST_ID, APPROVER_ID = 1_000_001, 1_000_002


def pytest_configure():
    # Tests never reach the instance, database or broker that the shell points to.
    for name in list(os.environ):
        if name in ("DATABASE_URL", "CELERY_BROKER_URL") or name.startswith("INDEXDESK_"):
            del os.environ[name]
    settings.SECRET_KEY = "a key for tests"
    settings.APPROVAL_QUORUM = 1
    settings.CELERY_BROKER_URL = "memory://"
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    # Look for a static file when it is asked for, instead of listing them all for each test client.
    settings.WHITENOISE_AUTOREFRESH = True


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    with tempfile.TemporaryDirectory(prefix="indexdesk-tests-") as folder:
        home = Home(Path(folder))
        with embedded_database(home):
            options = {"options": "-c synchronous_commit=off"}
            connections["default"].settings_dict.update(environment.database(home), OPTIONS=options)
            yield


@pytest.fixture
def make_user(db):
    def make(name, *roles, indices=(), pk=None):
        user = User(pk=pk, username=name, roles=[str(role) for role in roles])
        if indices:
            user.organisation = Organisation.objects.create(name=name)
            Entitlement.objects.bulk_create(Entitlement(organisation=user.organisation, index_id=i) for i in indices)
        user.set_password(PASSWORD)
        user.save()
        return user

    return make


@pytest.fixture
def analyst(make_user):
    return make_user("analyst", "analyst", pk=ANALYST_ID)


@pytest.fixture
def approver(make_user):
    return make_user("approver", "approver", pk=APPROVER_ID)


@pytest.fixture
def auditor(make_user):
    return make_user("auditor", "auditor")


@pytest.fixture
def client_user(make_user):
    return make_user("client", "client", indices=["sp500-esg"])


@pytest.fixture
def admin(make_user):
    return make_user("admin", "admin")


@pytest.fixture
def api(db):
    """`api(user)` is a client that sends a real token of theirs."""

    def client_for(user):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {issue_token(None, user)}")
        return client

    return client_for


@pytest.fixture
def jobs_left_queued():
    """Surveying the data for 69 indices after every import would be most of the suite's time."""
    return [SURVEY_JOB]


@pytest.fixture
def run_jobs(db, jobs_left_queued):
    """`run_jobs()` runs the queued jobs here, and those they queue. It returns them as they ended."""
    queued = Job.objects.filter(status=Job.Status.QUEUED).exclude(kind__in=jobs_left_queued).order_by("pk")

    def run():
        finished = []
        while job := queued.first():
            run_job(job.pk)
            job.refresh_from_db()
            finished.append(job)
        return finished

    return run


@pytest.fixture
def empty_desk(analyst, approver, run_jobs):
    return Committee(analyst, approver, run_jobs)


@pytest.fixture
def desk(empty_desk, jobs_left_queued):
    """A committee with the small market of `tests.committee` loaded."""

    def build():
        assert empty_desk.load(sample()).status == "succeeded"

    build_once(("desk", *jobs_left_queued), build)
    return empty_desk


@pytest.fixture
def page(db):
    """`page(user)` is a browser session of theirs."""

    def session_for(user):
        session = Client()
        session.force_login(user)
        return session

    return session_for


@pytest.fixture
def live(empty_desk, jobs_left_queued):
    """A committee whose index has been live from 2025-04-30 to 2025-05-06."""

    def build():
        empty_desk.load(daily_sample())
        assert empty_desk.published().status == "effective"

    build_once(("live", *jobs_left_queued), build)
    return empty_desk
