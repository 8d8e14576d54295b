from datetime import timedelta

import pytest
from django.utils import timezone

from indexapp.core.jobs import Job
from tests.committee import WEIGHTS, csv_rows

INDEX = "/api/v1/indices/sp500-esg/"


def results(client, tail):
    response = client.get(INDEX + tail)
    assert response.status_code == 200, response.text
    return response.json()["results"]


def test_a_backtest_is_for_the_committee_and_says_what_it_is(backtested, api, client_user):
    rows = results(api(backtested.analyst), "levels/")
    assert (rows[0]["date"], rows[0]["pr"], rows[-1]["pr"]) == ("2024-04-30", 100, pytest.approx(104))
    assert {row["basis"] for row in rows} == {"back-tested"}
    assert results(api(client_user), "levels/") == []
    assert api(client_user).get(f"{INDEX}constituents/").status_code == 404
    assert api(client_user).get(f"{INDEX}levels/?backtest={backtested.backtest.pk}").status_code == 403


def test_the_backtest_is_scaled_to_meet_the_first_live_level(backtested, api, client_user):
    backtested.published()
    rows = {row["date"]: (row["pr"], row["basis"]) for row in results(api(backtested.analyst), "levels/")}
    assert rows["2024-04-30"] == (pytest.approx(100 / 1.04), "back-tested")
    assert (rows["2025-04-29"], rows["2025-04-30"]) == ((pytest.approx(100), "back-tested"), (100, "live"))
    assert [row["date"] for row in results(api(client_user), "levels/?to=2025-05-01")] == ["2025-04-30", "2025-05-01"]


def test_holdings_of_any_backtested_day_are_calculated_when_asked_for(backtested, api):
    client = api(backtested.analyst)
    assert client.get(f"{INDEX}constituents/?date=2024-05-15").status_code == 202
    job = Job.objects.filter(pk=Job.objects.latest("pk").pk)
    for minutes, status in ((4, 404), (6, 202)):
        job.update(status="failed", finished_at=timezone.now() - timedelta(minutes=minutes))
        assert client.get(f"{INDEX}constituents/?date=2024-05-15").status_code == status
    backtested.run_jobs()
    rows = results(client, "constituents/?date=2024-05-15")
    assert {row["security_id"]: row["weight"] for row in rows} == pytest.approx(WEIGHTS)
    assert {(row["date"], row["basis"]) for row in rows} == {("2024-05-15", "back-tested")}


def test_live_holdings_as_json_and_csv(backtested, api, client_user):
    backtested.published()
    client = api(client_user)
    latest = results(client, "constituents/")[0]
    assert (latest["security_id"], latest["date"], latest["index_shares"]) == ("A", "2025-05-06", 40_000)
    assert results(client, "constituents/?date=2025-05-03&at=open")[0]["date"] == "2025-05-02"
    for response in (
        client.get(f"{INDEX}constituents/?format=csv"),
        client.get(f"{INDEX}constituents/", HTTP_ACCEPT="text/csv"),
    ):
        assert float(csv_rows(response.content)[0]["weight"]) == latest["weight"] == pytest.approx(44 / 104)
    assert csv_rows(client.get(f"{INDEX}levels/?format=csv").content)[0]["basis"] == "live"
    paged = client.get(f"{INDEX}constituents/?page_size=3").json()
    assert len(paged["results"]) + len(client.get(paged["next"]).json()["results"]) == 5
    for tail, status, cause in (
        ("constituents/?date=2025-05-07&format=csv", 404, "from 2025-04-30 to 2025-05-06"),
        ("constituents/?date=2025-04-29", 404, "none for 2025-04-29"),
        ("constituents/?at=noon", 400, "noon"),
        ("levels/?currency=EUR", 400, "calculated in USD"),
        ("levels/?from=2025-06-01&to=2025-01-01", 400, "is after"),
    ):
        response = client.get(INDEX + tail)
        assert (response.status_code, cause in response.text) == (status, True), response.text


def test_a_backtest_through_the_api_reports_its_failure(desk, api):
    client = api(desk.analyst)
    created = client.post(
        "/api/v1/backtests/", {"index": "sp500-esg", "first": "2025-05-01", "last": "2025-09-01"}
    ).json()
    assert created["status"] == "queued"
    desk.run_jobs()
    assert "no reconstitution" in client.get(f"/api/v1/backtests/{created['id']}/").json()["detail"]
    assert api(desk.approver).post("/api/v1/backtests/", {"index": "sp500-esg"}).status_code == 403
