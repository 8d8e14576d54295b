import hashlib
import io
import json
import stat
import uuid
from contextlib import contextmanager

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection
from django.test import Client

from indexapp.accounts.models import User
from indexapp.core import audit_chain
from indexapp.core.jobs import Job, run_job
from indexapp.core.models import AuditEvent
from indexapp.corrections.parts import parts
from indexapp.instance.errors import InstanceError
from indexapp.marketdata.misreadings.rereading import unread
from indexapp.marketdata.models import Misreading, Rereading
from indexapp.quality.survey_job import REREAD_JOB, queue_rereading
from indexapp.rebalances.models import Rebalance, Run
from indexapp.rebalances.proposal import RebalanceProposal
from tests.instance.stored import FOLDER, digest, newest

LISTS = {
    "auditor": "/ /rebalances/ /indices/ /indices/sp500-esg/ /indices/narrow/ /indices/b3-ibovespa-vix/ /data/ /close/ "
    "/data/imports/ /controversies/ /classification/ /what-ifs/ /methodology-reviews/ /audit/ /jobs/",
    "client": "/portal/ /portal/files/ /portal/announcements/",
    "admin": "/people/ /people/downloads/ /people/emails/",
}


@pytest.fixture
def new_database(django_db_modify_db_settings, django_db_blocker):
    """`with new_database():` puts this process on an empty database of the tests' server."""

    @contextmanager
    def switch():
        name, before = f"copy_{uuid.uuid4().hex}", connection.settings_dict["NAME"]
        connection.cursor().execute(f"CREATE DATABASE {name}")
        connection.close()
        connection.settings_dict["NAME"] = name
        try:
            yield
        finally:
            connection.close()
            connection.settings_dict["NAME"] = before

    with django_db_blocker.unblock():
        yield switch


def manage(*arguments):
    call_command(*map(str, arguments), stdout=(output := io.StringIO()))
    return output.getvalue()


def assert_whole(manifest):
    """A migration that rewrites stored values on purpose must be allowed for here, by name."""
    for table, was in manifest["tables"].items():
        assert digest(table, was["columns"].split(), was["last_key"]) == was["rows"], table
    assert audit_chain.verify(manifest["audit_head"]).problems == []
    with pytest.raises(IntegrityError, match="append-only"):
        AuditEvent.objects.update(summary="")


def assert_signed():
    """What was approved before there was one way to sign is among the signatures, and counts as it did."""
    published = Rebalance.objects.filter(published_at__isnull=False)
    assert published and all(RebalanceProposal(each).signatures() for each in published)
    restated = parts(status="restated")
    assert {type(each).__name__ for each in restated} == {"LevelsPart", "VixPart"}
    assert all([each.approver for each in part.signatures()] == [part.record.decided_by] for part in restated)


def assert_read_rightly():
    queue_rereading()
    run_job(Job.objects.get(kind=REREAD_JOB).pk)
    assert Rereading.objects.exists() and not unread().exists() and not Misreading.objects.exists()


def assert_replays(hashes):
    report = manage("replay", "--all")
    assert f"{len(hashes)} runs confirmed." in report and all(f"confirmed {each}" in report for each in hashes)


@pytest.mark.parametrize("backup", sorted(FOLDER.glob("*.backup")), ids=lambda file: file.stem)
def test_a_stored_instance_opens_whole(new_database, backup, page_of, settings):
    manifest = json.loads(backup.with_suffix(".json").read_text())
    with new_database():
        manage("restore", backup)
        assert_whole(manifest)
        assert_signed()
        for name, addresses in LISTS.items():
            session = page_of(name)
            for address in addresses.split() + (manifest["pages"] if name == "auditor" else []):
                reader = page_of("admin") if address.startswith("/people/") else session
                assert reader.get(address, follow=True).status_code == 200, (name, address)
        auditor = page_of("auditor")
        for number, sha256 in manifest["files"].items():
            assert hashlib.sha256(auditor.get(f"/api/v1/files/{number}/content").content).hexdigest() == sha256
        indices = Client().get("/api/v1/indices/", headers={"Authorization": f"Bearer {manifest['client_token']}"})
        assert {each["id"] for each in indices.json()["results"]} == {"sp500-esg", "b3-ibovespa-vix"}
        assert_replays(manifest["runs"].values())
        assert_read_rightly()
        settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
        assert User.objects.get(username="analyst").check_password(manifest["password"])


@pytest.fixture
def page_of():
    def session_for(name):
        session = Client()
        session.force_login(User.objects.get(username=name))
        return session

    return session_for


def test_a_backup_restores_to_a_copy_whose_runs_replay_and_a_bad_one_restores_nothing(new_database, tmp_path):
    backup, later, cut = (tmp_path / name for name in ("today", "later", "cut"))
    with new_database():
        with pytest.raises(InstanceError, match="nothing to back up"):
            manage("backup", backup)
        assert list(tmp_path.iterdir()) == []
        manage("restore", newest())
        hashes = list(Run.objects.values_list("result_hash", flat=True))
        manage("adduser", "newcomer", "--role", "auditor")
        manage("backup", backup)
        assert stat.S_IMODE(backup.stat().st_mode) == 0o600
        for command, cause in (("backup", "exists already"), ("restore", "never overwrites")):
            with pytest.raises(InstanceError, match=cause):
                manage(command, backup)
        connection.cursor().execute("INSERT INTO django_migrations VALUES (9999, 'core', '9999_future', now())")
        manage("backup", later)

    cut.write_bytes(backup.read_bytes()[:-200])
    with new_database():
        refusals = {later: "later release.*core.9999_future", cut: "cut", __file__: "cannot be read as a backup"}
        for file, cause in refusals.items():
            with pytest.raises(InstanceError, match=cause):
                manage("restore", file)
            assert connection.introspection.table_names() == []
        manage("restore", backup)
        assert User.objects.filter(username="newcomer").exists()
        assert_whole(json.loads(newest().with_suffix(".json").read_text()))
        assert_replays(hashes)
