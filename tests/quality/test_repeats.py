"""Pages count a repeated row once, and show it while any import that holds it stands."""

import pytest

from indexapp.marketdata.models import Import
from indexapp.marketdata.snapshots import loaded_universes
from indexapp.marketdata.withdrawing import withdraw
from indexapp.quality.dataset_status import dataset_statuses
from tests.committee import csv_rows, sample


@pytest.fixture
def jobs_left_queued():
    return ["quality.survey"]


def test_rows_outlive_the_import_that_first_brought_them(desk, page):
    frames = sample().frames()
    texts = {name: frames[name].to_csv(index=False) for name in ("securities", "shares", "memberships")}
    desk.add(**texts, gss="date,company_id,status\n2025-03-03,D,compliant\n")
    first, second = Import.objects.order_by("pk")
    withdraw(desk.analyst, first, "Bad prices")
    session = page(desk.analyst)
    listed = csv_rows(session.get("/data/securities/?export=csv").content)
    assert sorted(row["security_id"] for row in listed) == sorted(frames["securities"]["security_id"])
    shown = session.get("/data/security/?id=A").context
    assert [(row["security_id"], row["import_id"]) for row in shown["shares"]] == [("A", second.pk)]
    assert "A Inc." in session.get("/search/?q=A+Inc").text
    assert loaded_universes() == set(frames["memberships"]["universe"])
    withdraw(desk.analyst, second, "Bad too")
    assert loaded_universes() == set()


def test_a_rate_that_is_sent_again_counts_once(empty_desk):
    rates = "date,expiry,rate_pct\n2025-03-03,2025-04-17,4\n"
    for text in (rates, rates, f"{rates}2025-03-04,2025-04-17,4\n"):
        assert empty_desk.add(rates=text).error == ""
    assert [each.rows for each in dataset_statuses()] == [2]
    withdraw(empty_desk.analyst, Import.objects.earliest("pk"), "Sent twice")
    assert [each.rows for each in dataset_statuses()] == [2]
