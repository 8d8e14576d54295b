from datetime import date

import pytest
from django.db import IntegrityError, transaction

from indexapp.core import audit
from indexapp.core.models import AuditEvent


def test_history_holds_a_subjects_events_in_order(analyst, approver):
    audit.record(analyst, "first", approver, "One.", day=date(2025, 4, 30))
    audit.record(analyst, "other", analyst, "About someone else.")
    audit.record(None, "second", approver, "Two.")

    events = audit.history(approver).values_list("action", "actor_name", "details")
    assert list(events) == [("first", "analyst", {"day": "2025-04-30"}), ("second", "system", {})]


@pytest.mark.django_db(transaction=True)
def test_an_event_needs_a_transaction():
    with pytest.raises(transaction.TransactionManagementError):
        audit.record(None, "loose", None, "No transaction.")
    assert not AuditEvent.objects.exists()


@pytest.mark.parametrize("change", [lambda rows: rows.update(summary="Edited."), lambda rows: rows.delete()])
def test_the_database_refuses_to_change_an_event(db, change):
    audit.record(None, "kept", None, "Original.")
    with pytest.raises(IntegrityError, match="core_auditevent is append-only"), transaction.atomic():
        change(AuditEvent.objects.all())
    assert AuditEvent.objects.get().summary == "Original."
