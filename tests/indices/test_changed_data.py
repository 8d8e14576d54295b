"""A back-test whose data is withdrawn or corrected."""

import math

import pytest

from indexapp.core.jobs import Job, run_job
from indexapp.indices import backtests
from indexapp.indices.models import Backtest
from indexapp.marketdata.models import Import, Withdrawal
from indexapp.marketdata.services import queue_import
from indexapp.marketdata.withdrawing import withdraw
from tests.committee import csv_rows
from tests.indices.conftest import moving_sample

PAGE, API = "/indices/sp500-esg/", "/api/v1/indices/sp500-esg/"
WRONG = "date,security_id,close\n2025-01-15,A,110\n"
TOLD = "(prices.csv) was withdrawn by analyst on "


def tracking_error(desk, page):
    return page(desk.analyst).get(PAGE).context["periods"][-1]["tracking_error"]


def assert_sound(desk, page):
    shown = page(desk.analyst).get(PAGE)
    returns = len(shown.context["compared"].index) - 1
    # One difference d among n returns has a sample deviation of d over the root of n.
    assert tracking_error(desk, page) == pytest.approx((0.04 - 4 / 123) * math.sqrt(252 / returns))
    assert "withdrawn" not in shown.text and "out of date" not in shown.text


@pytest.fixture
def spoilt(backtested, page):
    """The back-test on the page has read a close of ten times the price."""
    backtested.add(prices=WRONG)
    backtested.wrong, backtested.spoilt = Import.objects.latest("pk"), Backtest.objects.latest("pk")
    assert tracking_error(backtested, page) > 0.3
    return backtested


def test_it_leaves_the_index_at_once_and_is_run_again(spoilt, page, api):
    assert backtests.resting_on(spoilt.wrong.pk) == []
    withdraw(spoilt.analyst, spoilt.wrong, "Ten times <the> price")
    assert backtests.resting_on(spoilt.wrong.pk) == [spoilt.spoilt]
    for tail in ("", "levels/", "constituents/", "divisor-log/", "factsheet/"):
        shown = page(spoilt.analyst).get(PAGE + tail)
        assert TOLD in shown.text and "Ten times &lt;the&gt; price." in shown.text
        assert shown.context["track"].backtest is None
    assert api(spoilt.analyst).get(f"{API}levels/").json()["results"] == []
    assert "withdrawn data" in api(spoilt.analyst).get(f"{API}constituents/").json()["detail"]
    spoilt.run_jobs()
    assert_sound(spoilt, page)
    assert (backtests.resting_on(spoilt.wrong.pk), Backtest.objects.count()) == ([], 3)


def test_its_own_pages_exports_and_api_say_so_for_good(spoilt, page, api):
    own, client, session = spoilt.spoilt.get_absolute_url(), api(spoilt.analyst), page(spoilt.analyst)
    levels = f"{API}levels/?backtest={spoilt.spoilt.pk}"
    tag = client.get(levels).headers["ETag"]
    withdraw(spoilt.analyst, spoilt.wrong, "Wrong")
    spoilt.run_jobs()
    rerun = Backtest.objects.latest("pk")
    for tail in ("", "levels/", "constituents/", "divisor-log/", "rebalances/", "coverage/"):
        text = session.get(own + tail).text
        assert TOLD in text and f"Back-test {rerun.pk}</a> replaces it" in text
        if tail:
            rows = csv_rows(session.get(f"{own}{tail}?export=csv").content)
            assert {row["basis"] for row in rows} == {"back-tested on withdrawn data"}
    rows = client.get(levels, HTTP_IF_NONE_MATCH=tag).json()["results"]
    assert {row["basis"] for row in rows} == {"back-tested on withdrawn data"}
    new, old, _ = (each["inputs"] for each in client.get("/api/v1/backtests/").json()["results"])
    assert new == {"state": "current", "causes": [], "rerun": None}
    assert (old["state"], old["rerun"], TOLD in old["causes"][0]) == ("withdrawn", rerun.pk, True)
    assert TOLD in session.get(f"{PAGE}backtests/").text


def test_a_live_index_keeps_its_live_days_and_clients_hear_nothing(spoilt, page, client_user):
    spoilt.published()
    withdraw(spoilt.analyst, spoilt.wrong, "Wrong")
    shown = page(spoilt.analyst).get(PAGE)
    assert TOLD in shown.text and set(shown.context["track"].levels["basis"]) == {"live"}
    assert "withdrawn" not in page(client_user).get(PAGE).text + page(client_user).get(f"{PAGE}factsheet/").text


def test_a_correcting_import_is_told_and_the_backtest_is_run_again(spoilt, page):
    run_job(queue_import(None, "test files", [("prices.csv", WRONG.replace("110", "11").encode())]).pk)
    assert "may be out of date" in page(spoilt.analyst).get(PAGE).text
    spoilt.run_jobs()
    assert_sound(spoilt, page)


def test_later_days_and_data_that_it_never_reads_change_nothing(backtested, page):
    backtested.add(prices="date,security_id,close\n2025-05-06,A,11\n2025-05-07,A,12\n")
    backtested.add(carbon="date,company_id,carbon_to_revenue\n2024-01-02,A,5\n")
    carbon = Import.objects.latest("pk")
    assert Backtest.objects.count() == 1
    backtested.settled(backtests.request_backtest(backtested.analyst, "sp500-esg").job)
    withdraw(backtested.analyst, carbon, "Wrong")
    backtested.run_jobs()
    assert (backtests.resting_on(carbon.pk), Backtest.objects.count()) == ([], 2)


def test_a_rerun_that_fails_says_why_and_waits_for_other_data(backtested, page):
    withdraw(backtested.analyst, Import.objects.get(), "Another market's files")
    backtested.run_jobs()
    for _ in range(2):
        text = page(backtested.analyst).get(PAGE).text
        assert "It could not be" in text and "needs prices" in text
        assert backtested.run_jobs() == []
    backtested.load(moving_sample())
    assert_sound(backtested, page)


def test_a_withdrawal_from_before_an_upgrade_is_noticed_by_the_page(spoilt, page):
    Withdrawal.objects.create(data_import=spoilt.wrong, by=spoilt.analyst, reason="Wrong")
    for _ in range(2):
        assert TOLD in page(spoilt.analyst).get(PAGE).text
    assert Job.objects.filter(kind=backtests.RERUN_JOB, status="queued").count() == 1
    spoilt.run_jobs()
    assert_sound(spoilt, page)
