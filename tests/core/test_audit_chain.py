import time
from concurrent.futures import ThreadPoolExecutor
from io import StringIO
from threading import Event

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.audit_chain import head, verify
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import AuditEvent, AuditLink
from tests.flush import without_triggers

committing = pytest.mark.django_db(transaction=True)


@pytest.fixture
def log(analyst):
    """The ids of five events, linked as a commit would link them."""
    details = {"z": 1e-7, "a": ["é", None]}
    ids = [audit.record(analyst if n % 2 else None, "x", analyst, f"Ação 株 {n}", **details).pk for n in range(5)]
    connection.check_constraints()
    return ids


def problems_after(*statements, kept=""):
    with transaction.atomic():
        without_triggers(*statements)
        found = verify(kept).problems
        transaction.set_rollback(True)
    return found


def test_an_edit_of_any_field_shows(log, approver):
    assert verify().problems == []
    for change in (
        *(f"{name} = 'other'" for name in ("summary", "action", "actor_name", "subject_type", "subject_id")),
        "at = at + interval '1 microsecond'",
        f"actor_id = {approver.pk}",
        "details = '{}'",
        "action = '', actor_name = actor_name || action",
    ):
        assert problems_after(f"UPDATE core_auditevent SET {change} WHERE id = {log[2]}") == [
            f"Event {log[2]} does not match link 3: it or the link before was changed."
        ]


def test_removals_and_insertions_show(log):
    event, link = (f"DELETE FROM core_audit{name} = {log[1]}" for name in ("event WHERE id", "link WHERE event_id"))
    assert problems_after(event) == [f"Event {log[1]} was removed: link 2 has no event."]
    assert problems_after(event, link) == [f"Link 2 was removed, before event {log[2]}."]
    close_up = [f"UPDATE core_auditlink SET position = {n - 1} WHERE position = {n}" for n in (3, 4, 5)]
    assert f"Event {log[2]} does not match link 2" in problems_after(event, link, *close_up)[0]
    forged = (
        "INSERT INTO core_auditevent (id, at, actor_name, action, subject_type, subject_id, summary, details) "
        "VALUES (0, now(), 'approver', 'rebalance.approved', '', '', 'Forged.', '{}')"
    )
    assert problems_after(forged) == ["Event 0 was inserted: it has no link in the chain."]


def test_a_kept_head_shows_a_cut_tail_and_a_rewritten_chain(log):
    out = StringIO()
    call_command("verify_audit", stdout=out)
    said, kept = out.getvalue().splitlines()
    assert (said, kept) == ("The chain is intact: 5 events.", head())
    unlink = "DELETE FROM core_auditlink WHERE position = 5"
    cut = (unlink, f"DELETE FROM core_auditevent WHERE id = {log[4]}")
    rewrite = (
        unlink,
        f"UPDATE core_auditevent SET summary = '' WHERE id = {log[4]}",
        f"SELECT link_audit_event({log[4]})",
    )
    assert problems_after(*cut) == problems_after(*rewrite) == []
    assert "written again" in problems_after(*rewrite, kept=kept)[0]
    audit.record(None, "later", None, "The chain grows past a kept head.")
    connection.check_constraints()
    assert verify(kept).problems == []
    without_triggers(
        "DELETE FROM core_auditlink WHERE position > 4", f"DELETE FROM core_auditevent WHERE id > {log[3]}"
    )
    for given, cause, status in ((kept, "tail was cut off", 1), ("5", "is not a head", 2)):
        with pytest.raises(CommandError, match=cause) as error:
            call_command("verify_audit", head=given)
        assert error.value.returncode == status


def test_the_database_refuses_truncation_and_changes_to_links(log):
    for statement in (
        "TRUNCATE core_auditevent",
        "TRUNCATE core_auditlink",
        "TRUNCATE accounts_user CASCADE",
        "TRUNCATE marketdata_esgscore",
        "UPDATE core_auditlink SET hash = ''",
        "DELETE FROM core_auditlink",
    ):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    assert verify().events == 5


def in_a_transaction(work):
    try:
        with transaction.atomic():
            connection.cursor().execute("SET LOCAL lock_timeout = '20s'")
            work()
    finally:
        connection.close()


@committing
def test_concurrent_commits_make_one_chain_and_an_open_transaction_holds_nobody_up():
    def write(number):
        audit.record(None, "first", None, str(number))
        lock_until_commit(f"subject {number % 2}")
        audit.record(None, "second", None, str(number))
        transaction.set_rollback(number % 5 == 0)

    with ThreadPoolExecutor(6) as pool, transaction.atomic():
        slow = audit.record(None, "slow", None, "Written first, committed last.")
        list(pool.map(lambda number: in_a_transaction(lambda: write(number)), range(30)))
    found = verify()
    assert (found.events, found.problems) == (49, [])
    assert AuditLink.objects.get(position=49).event_id == slow.pk


@committing
def test_a_commit_that_waits_for_a_locked_row_does_not_hold_the_chain(analyst):
    """The second event's foreign key is checked at the commit, after the first event's trigger."""
    recorded = Event()

    def write():
        audit.record(None, "first", None, "Needs no row.")
        audit.record(analyst, "second", None, "Needs the locked row.")
        recorded.set()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic(), connection.cursor() as cursor:
            User.objects.select_for_update().get(pk=analyst.pk)
            other = pool.submit(in_a_transaction, write)
            assert recorded.wait(20)
            while not (other.done() or cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone()):
                time.sleep(0.01)
            audit.record(None, "holder", None, "Holds the row.")
        other.result()
    order = AuditEvent.objects.order_by("link__position").values_list("action", flat=True)
    assert (list(order), verify().problems) == (["holder", "first", "second"], [])
