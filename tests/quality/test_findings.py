import re
from datetime import date

import pytest
from django.utils import timezone

from indexapp.core import audit
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import queue_import
from indexapp.quality.models import Finding
from indexapp.quality.price_years import closes_of
from tests.committee import csv_rows, sample

pytestmark = pytest.mark.django_db


def prices(*rows):
    return "date,security_id,close\n" + "\n".join(rows)


def text(response):
    assert response.status_code == 200
    return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", "", response.content.decode()))


@pytest.fixture
def desk(empty_desk):
    """The closes are those of the last five sessions of March 2025."""
    market = sample(days=["2025-03-25", "2025-03-26", "2025-03-27", "2025-03-28", "2025-03-31"])
    for row in market.rows["prices"]:
        row["close"] += 0.1 * (row["date"] in ("2025-03-26", "2025-03-28"))
    market.rows["securities"][0]["name"] = "<b>A</b>"
    empty_desk.load(market)
    assert not Finding.objects.exists()
    return empty_desk


def test_a_finding_follows_its_import_its_rebalance_and_its_cure(desk, page):
    session, clean = page(desk.analyst), Import.objects.get()
    desk.add(prices=prices("2025-03-31,A,5", "2025-03-31,F,2", "2025-03-26,B,40"))
    faulty = Import.objects.latest("pk")
    assert {(each.subject, each.raised_by) for each in Finding.objects.all()} == {(name, faulty) for name in "ABF"}
    assert "from 10.1 on 2025-03-28 to 5 on 2025-03-31" in text(session.get(f"/data/imports/{faulty.pk}/"))
    assert "raised no finding" in text(session.get(f"/data/imports/{clean.pk}/"))

    rebalance = desk.draft()
    table = f"/rebalances/{rebalance.pk}/findings/?export=csv"
    # B's spike is over before the reference date, and F is in the universe but not in the index.
    rows = csv_rows(session.get(table).content)
    assert [(row["subject"], row["touches"]) for row in rows] == [("A", "constituent"), ("F", "universe")]
    summary = text(session.get(rebalance.get_absolute_url()))
    assert "Warning. Price jump, &lt;b&gt;A&lt;/b&gt;" in summary and "Nothing. The weights" not in summary

    desk.add(prices=prices("2025-03-31,A,10", "2025-03-31,F,10"))
    assert [each.subject for each in Finding.objects.holding()] == ["B"]
    assert closes_of("A").tolist() == [10, 10.1, 10, 10.1, 10]
    assert "this result was calculated without it" in text(session.get(rebalance.get_absolute_url()))
    desk.recalculated(rebalance)
    assert csv_rows(session.get(table).content) == []


def test_a_check_needs_an_analyst_and_a_reason_and_covers_only_those_figures(desk, page, client_user):
    desk.add(prices=prices("2025-03-31,A,5"))
    finding, session = Finding.objects.get(), page(desk.analyst)
    address = finding.get_absolute_url()
    assert page(client_user).get(address).status_code == 403
    assert "need the analyst role" in text(page(desk.approver).post(f"{address}check/", {"reason": "x"}, follow=True))
    assert "required" in text(session.post(f"{address}check/", {"reason": " "}, follow=True))
    assert not audit.history(finding).exists()
    session.post(f"{address}check/", {"reason": "A profit warning."})
    assert "Reopened" in text(page(desk.approver).post(f"{address}reopen/", follow=True))
    session.post(f"{address}check/", {"reason": "The exchange confirms it."})
    assert [event.actor_name for event in audit.history(finding)] == ["analyst", "approver", "analyst"]

    desk.add(prices=prices("2025-03-31,A,5", "2025-03-31,B,10.2"))
    assert Finding.objects.get().reason == "The exchange confirms it."
    assert "has checked 1 data finding" in text(session.get(desk.draft().get_absolute_url()))
    desk.add(prices=prices("2025-03-31,A,4"))
    assert Finding.objects.holding().get().checked_at is None


def test_the_data_pages(desk, page, monkeypatch):
    session = page(desk.analyst)
    desk.add(esg_scores="date,company_id,score\n2025-03-03,E,\n")
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 4, 7))
    assert "13 of 14 companies" in text(session.get("/data/"))
    assert [
        row["security_id"] for row in csv_rows(session.get("/data/securities/?without=esg_scores&export=csv").content)
    ] == ["E"]
    indices = {row["id"]: row for row in csv_rows(session.get("/data/readiness/?export=csv").content)}
    assert indices["sp500-esg"]["missing"].startswith("No close by 2024-03-28")
    assert "No list of sp-brazil-bmi" in indices["b3-low-volatility"]["missing"]

    queue_import(None, "more", [("prices.csv", prices("2025-04-01,A,10.3").encode())])
    monkeypatch.setattr("indexapp.quality.price_years.refresh", lambda market: 1 / 0)
    desk.run_jobs()
    assert "Their last run failed" in text(session.get("/data/"))
    monkeypatch.undo()
    session.post("/data/checks/")
    desk.run_jobs()
    assert "have not seen" not in text(session.get("/data/"))


def test_a_security_page(live, page):
    session = page(live.analyst)
    live.add(
        esg_scores="date,company_id,score\n2025-05-02,A,11\n",
        corporate_actions="ex_date,security_id,type,amount\n2025-06-02,A,dividend,0.25\n",
    )
    live.add(esg_scores="date,company_id,score\n2025-05-02,A,77\n")
    response = session.get("/data/security/?id=A")
    assert [row["score"] for row in response.context["scores"]] == [77, 90]
    held = csv_rows(session.get("/indices/sp500-esg/constituents/?export=csv").content)
    weight = next(float(row["weight"]) for row in held if row["security_id"] == "A")
    assert [(each.basis, each.weight) for each in response.context["holders"]] == [("live", weight)]
    assert "0.25 a share" in text(response)
    assert session.get("/data/security/?id=F").context["holders"] == []
    assert session.get("/data/security/?id=nobody").status_code == 404


def test_the_pages_of_a_doubtful_rate_and_a_large_dividend(desk, page):
    session = page(desk.analyst)
    desk.add(
        fx="date,currency,per_usd\n2025-03-28,BRL,5\n2025-03-31,BRL,0.2\n",
        corporate_actions="ex_date,security_id,type,amount\n2025-03-28,B,dividend,2\n",
    )
    rate, dividend = (Finding.objects.get(kind=kind) for kind in ("fx_jump", "large_dividend"))
    shown = text(session.get(rate.get_absolute_url()))
    assert "Dataset FX rates" in shown and "from 5 on 2025-03-28 to 0.2 on 2025-03-31" in shown
    for address in (dividend.get_absolute_url(), "/data/findings/", "/data/security/?id=B"):
        assert "The dividend of 2 on 2025-03-28 is 20.0% of the price" in text(session.get(address))
    session.post(f"{rate.get_absolute_url()}check/", {"reason": "The vendor confirms it."})
    assert Finding.objects.get(kind="fx_jump").checked_by == desk.analyst
