import stat

import pytest
from sqlalchemy import make_url

from indexapp.core.models import Queue
from indexapp.instance import environment, processes, single
from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home


@pytest.mark.parametrize("text", ["0", "-1", "two", "1.5"])
def test_a_quorum_that_makes_no_sense_is_refused(monkeypatch, text):
    monkeypatch.setenv("INDEXDESK_APPROVAL_QUORUM", text)
    with pytest.raises(InstanceError, match="INDEXDESK_APPROVAL_QUORUM must be a whole number"):
        environment.positive_integer("INDEXDESK_APPROVAL_QUORUM", default=1)


def test_the_broker_follows_database_url(monkeypatch, tmp_path):
    monkeypatch.setenv("DATABASE_URL", "postgresql://desk:p%40ss@localhost:6543/indices?sslmode=require")
    url = make_url(environment.broker_url(environment.database(Home(tmp_path))).removeprefix("database+"))
    expected = {"user": "desk", "password": "p@ss", "host": "localhost", "port": "6543", "dbname": "indices"}
    assert url.query == {**expected, "sslmode": "require"}


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    home = Home(tmp_path / "one")
    assert home.secret_key() == home.secret_key() != Home(tmp_path / "two").secret_key()
    assert stat.S_IMODE((home.path / "secret-key").stat().st_mode) == 0o600


def test_a_short_secret_key_and_an_unclear_switch_are_refused(monkeypatch):
    monkeypatch.setenv("INDEXDESK_SECRET_KEY", "change-me")
    monkeypatch.setenv("INDEXDESK_BEHIND_TLS", "yes")
    with pytest.raises(InstanceError, match="at least 50 characters"):
        environment.secret_key()
    with pytest.raises(InstanceError, match="must be one of false, true, not 'yes'"):
        environment.one_of("INDEXDESK_BEHIND_TLS", "false", "true")


def test_serve_knows_every_queue_and_makes_up_no_database_or_key():
    assert list(processes.QUEUES) == Queue.values
    with pytest.raises(InstanceError, match="needs DATABASE_URL and INDEXDESK_SECRET_KEY"):
        single.main(["worker", "close"])
