from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test import Client

from indexapp.accounts.models import SignInFailures
from indexapp.core import audit
from indexapp.core.models import AuditEvent
from tests.conftest import PASSWORD

LOCKED = "Too many failed sign-ins"


def attempt(name, password="mistyped", times=1):
    """What the last attempt was told: in, locked or wrong."""
    for _ in range(times):
        response = Client().post("/login/", {"username": name, "password": password})
    return "in" if response.status_code == 302 else "locked" if LOCKED in response.text else "wrong"


def let_pass(minutes):
    SignInFailures.objects.update(last_at=F("last_at") - timedelta(minutes=minutes))


def test_five_in_a_row_lock_one_name_for_fifteen_minutes(analyst, approver, api):
    for _ in range(2):
        assert (attempt("analyst", times=4), attempt("analyst", PASSWORD)) == ("wrong", "in")
    assert (attempt("analyst", times=5), attempt("analyst", PASSWORD)) == ("wrong", "locked")
    assert attempt("approver", PASSWORD) == "in"
    assert api(analyst).get("/api/v1/files/").status_code == 200
    let_pass(14)
    assert attempt("analyst", PASSWORD) == "locked"
    let_pass(1)
    assert (attempt("analyst"), attempt("analyst", PASSWORD)) == ("wrong", "in")
    assert audit.history(analyst).filter(action="person.locked_out").count() == 1


def test_a_name_that_nobody_has_locks_alike_and_is_not_kept(db):
    assert (attempt("my-secret", times=5), attempt("my-secret")) == ("wrong", "locked")
    assert "my-secret" not in str([*SignInFailures.objects.values(), *AuditEvent.objects.values()])


def test_an_admin_a_reset_and_the_command_line_unlock(analyst, admin, page, capsys):
    address = f"/people/{analyst.pk}/"
    attempt("analyst", times=5)
    assert "Locked out" in page(admin).get("/people/?q=analyst").text
    assert page(analyst).post(f"{address}unlock/").status_code == 403
    page(admin).post(f"{address}unlock/")
    assert attempt("analyst", PASSWORD) == "in"
    attempt("analyst", times=5)
    call_command("unlock", "analyst")
    call_command("unlock", "analyst")
    assert capsys.readouterr().out == "Unlocked analyst.\nanalyst was not locked out.\n"
    attempt("analyst", times=5)
    assert attempt("analyst", page(admin).post(f"{address}reset/").context["password"]) == "in"
    unlocks = audit.history(analyst).filter(action="person.unlocked")
    assert [event.actor_name for event in unlocks] == ["admin", "system", "admin"]


@pytest.mark.django_db(transaction=True)
def test_attempts_sent_together_are_all_counted(analyst):
    def one(_):
        try:
            return attempt("analyst")
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(one, range(8))) == ["locked"] * 3 + ["wrong"] * 5
