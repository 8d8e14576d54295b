from datetime import date

import pytest
from django.utils import timezone

from indexapp.marketdata import previews
from indexapp.marketdata.models import Import
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import last_date_by, price_span
from indexapp.marketdata.withdrawing import withdraw

PRICES = "date,security_id,close\n"
ACTIONS = "ex_date,security_id,type,amount,announced\n"


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 5, 7))
    monkeypatch.setattr(imported, "send", lambda sender, data_import: None)


@pytest.fixture
def dates(empty_desk, api):
    def previewed(**texts):
        files = [(f"{name}.csv", text.encode()) for name, text in texts.items()]
        delivery = empty_desk.settled(previews.upload(empty_desk.analyst, files))
        shown = api(empty_desk.analyst).get(f"/api/v1/uploads/{delivery.pk}/").json()
        assert (shown["status"], shown["trial"]) == ("ready", None)
        return shown["dates"]

    return previewed


def test_a_preview_has_the_range_of_all_its_files_and_only_states_what_is_known_ahead(dates):
    found = dates(
        prices=PRICES + "2025-05-06,A,1\n2025-05-07,A,1\n", corporate_actions=ACTIONS + "2026-03-02,A,dividend,1,\n"
    )
    assert found == {"first": "2025-05-06", "last": "2026-03-02", "future": 1, "warnings": []}
    assert dates(prices=PRICES) == {"first": None, "last": None, "future": 0, "warnings": []}


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        (
            "prices",
            PRICES + "2025-05-07,A,1\n2025-05-08,A,1\n2062-05-07,B,1\n",
            "row 3: 2 rows are dated in the future, from 2025-05-08 to 2062-05-07 (Prices).",
        ),
        (
            "option_quotes",
            "time,expiry,strike,type,bid,ask\n2025-05-08T10:30:00-03:00,2025-06-18,100,put,1,2\n",
            "row 2: 1 row is dated in the future, on 2025-05-08 (Option quotes).",
        ),
        (
            "corporate_actions",
            ACTIONS + "2025-06-02,A,dividend,1,\n2062-06-02,A,dividend,1,\n",
            "row 3: 1 row is dated more than 2 years ahead, on 2062-06-02 (Corporate actions).",
        ),
        (
            "corporate_actions",
            ACTIONS + "2025-06-02,A,dividend,1,2052-05-01\n",
            "row 2: 1 row is announced more than 2 years ahead, on 2052-05-01 (Corporate actions).",
        ),
    ],
)
def test_a_date_that_cannot_be_right_is_a_warning_with_or_without_a_preview(dates, empty_desk, name, text, warning):
    assert dates(**{name: text})["warnings"] == [f"{name}.csv, {warning}"]
    empty_desk.add(**{name: text})
    assert f"{name}.csv, {warning}" in Import.objects.get().warnings


def test_a_price_in_the_future_is_not_the_last_day_with_prices(empty_desk):
    empty_desk.add(prices=PRICES + "2062-05-07,B,1\n")
    assert price_span() is None
    text = PRICES + "2025-03-03,A,1\n2025-04-29,A,1\n2025-05-20,A,1\n"
    empty_desk.add(prices=text)
    first = Import.objects.latest("pk")
    assert price_span() == (date(2025, 3, 3), date(2025, 4, 29))
    empty_desk.add(prices=text + "2025-03-04,A,1\n")
    withdraw(empty_desk.analyst, first, "Sent twice")
    assert price_span() == (date(2025, 3, 3), date(2025, 4, 29))


def test_the_last_believable_date_of_a_dataset_with_a_row_each(empty_desk):
    empty_desk.add(fx="date,currency,per_usd\n2025-05-02,EUR,0.9\n2062-05-05,EUR,0.9\n")
    assert last_date_by("fx", date(2025, 5, 7)) == date(2025, 5, 2)
