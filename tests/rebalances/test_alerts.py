from datetime import date

import pytest
from django.utils import timezone

from indexapp.desk.drafts import prepare_due_drafts
from indexapp.indices.models import LiveIndex, StoredDefinition
from indexapp.rebalances.alerts import alerts
from indexapp.rebalances.models import Rebalance

pytestmark = pytest.mark.django_db
APRIL, JUNE = date(2025, 4, 30), date(2025, 6, 20)


def rebalance(status, day, **others):
    dates = dict.fromkeys(("reference_date", "price_date", "effective_date", "scheduled_date"), day)
    return Rebalance.objects.create(**{"index_id": "sp500-esg", "kind": "review", "status": status, **dates, **others})


def test_a_removal_does_not_hide_the_event_on_its_day(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 6, 18))
    rebalance("effective", APRIL)
    removals = [rebalance("draft", JUNE, kind="removal") for _ in range(2)]
    assert {alert.rebalance for alert in alerts()} == {*removals, None}


def test_a_moved_event_is_near_by_its_effective_date(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 6, 2))
    moved = rebalance("draft", JUNE, effective_date=date(2025, 6, 4))
    assert [alert.rebalance for alert in alerts()] == [moved]


def test_a_withheld_live_index_stops_nothing_else(page, analyst):
    rebalance("effective", APRIL)
    LiveIndex.objects.create(index_id="sp500-esg", last_day=APRIL, required_removals=[{"name": "A"}])
    StoredDefinition.objects.create(index_id="sp500-esg", effective=JUNE, definition="{}", editors=[], approvers=[])
    assert prepare_due_drafts() == []
    assert [page(analyst).get(address).status_code for address in ("/", "/rebalances/")] == [200, 200]
