from datetime import date, timedelta
from functools import partial

import pytest
from django.core.management import call_command
from django.utils import timezone

from indexapp.closes.models import Correction
from indexapp.controversies.models import Case
from indexapp.core.models import Instance
from indexapp.demo import market
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.models import Import
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.models import Rebalance
from methodologies.demo import generate
from tests.closes.test_closures import adopted
from tests.committee import sample


@pytest.fixture
def small_world(monkeypatch):
    """Only the United States, from the year before last."""
    since = date(timezone.localdate().year - 2, 1, 1)
    monkeypatch.setattr(market, "generate", partial(generate, since=since, regions=["united-states"]))
    return market.generate


def test_the_demo_has_history_a_rebalance_waiting_and_a_label(empty_desk, small_world, page, client):
    call_command("first_data", "--demo")
    assert Case.objects.count() == 1
    *past, waiting = Rebalance.objects.filter(index_id="sp500-esg").order_by("effective_date")
    assert past and all(rebalance.published_at for rebalance in past)
    assert waiting.status == "submitted" and waiting.effective_date > timezone.localdate()
    for response in (client.get("/login/"), page(empty_desk.approver).get(waiting.get_absolute_url())):
        assert "fictional" in response.text


def test_day_by_day_deliveries_add_up_to_the_whole_market(empty_desk, small_world):
    today = timezone.localdate()
    for day in (today - timedelta(40), today):
        assert empty_desk.settled(market.deliver(day)).status == "succeeded"
    assert market.deliver(today) is None
    stored = market_of(current_imports())
    whole = small_world(today, options=True)
    assert {name: len(stored.table(name)) for name in whole} == {name: len(rows) for name, rows in whole.items()}


def test_a_second_start_keeps_the_data_and_says_that_it_imports_nothing(db, tmp_path, capsys):
    folder = sample().folder(tmp_path)
    call_command("first_data", "--data", folder)
    call_command("first_data", "--demo")
    call_command("first_data", "--data", folder)
    assert (Import.objects.count(), Instance.get().first_data, Instance.get().ready) == (1, "market", True)
    assert "is not imported" in capsys.readouterr().out


def test_a_closure_on_the_demo_moves_the_waiting_rebalance_and_raises_a_correction(empty_desk, small_world):
    call_command("first_data", "--demo")
    empty_desk.run_jobs()
    waiting = Rebalance.objects.get(index_id="sp500-esg", status="submitted")
    published, effective = LiveIndex.objects.get(index_id="sp500-esg").last_day, waiting.effective_date
    adopted(empty_desk, published, effective)
    waiting.refresh_from_db()
    assert waiting.status == "draft" and waiting.effective_date < effective
    assert Correction.objects.get(index_id="sp500-esg", status="open").shut_days == [published]
