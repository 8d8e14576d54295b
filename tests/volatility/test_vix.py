import math
from datetime import timedelta

import pandas as pd
import pytest
from django.utils import timezone

from indexapp.core.errors import NotAllowed
from indexapp.core.models import Job
from indexapp.distribution.models import PublishedFile
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.volatility import corrections
from indexapp.volatility.calculating import queue_calculation
from indexapp.volatility.models import VixCorrection, VixValue
from tests.closes.market import table
from tests.committee import csv_rows
from tests.engine.volatility.chains import NEAR, NEXT, QUOTE_COLUMNS, TIME, plain_variance, rows, snapshot

INDEX = "b3-ibovespa-vix"
ROUTE = f"/api/v1/indices/{INDEX}/"
LATER = "2023-06-22T16:10:00-03:00"
RATES = [{"date": "2023-06-01", "expiry": expiry, "rate_pct": 0} for expiry in (NEAR, NEXT)]


def by_hand(**near):
    """The two terms have 20 and 55 days, and one hour, to run."""
    days = [20 + 1 / 24, 55 + 1 / 24]
    totals = [
        plain_variance(quotes, each / 365, 0) * each
        for quotes, each in zip((rows(TIME, NEAR, **near), rows(TIME, NEXT)), days, strict=True)
    ]
    return 100 * math.sqrt((totals[0] * (days[1] - 30) + totals[1] * (30 - days[0])) / 35 / 30)


@pytest.fixture
def send(empty_desk, api):
    def post(quotes=(), rates=()):
        body = {"quotes": [dict(zip(QUOTE_COLUMNS, row, strict=True)) for row in quotes], "rates": list(rates)}
        response = api(empty_desk.analyst).post(f"{ROUTE}quotes/", body)
        empty_desk.run_jobs()
        return response

    return post


@pytest.fixture
def subscriber(make_user):
    return make_user("subscriber", "client", indices=[INDEX])


def test_a_posted_snapshot_reaches_clients_through_the_levels_route_and_the_daily_file(
    send, api, page, subscriber, client_user
):
    assert send(snapshot(), RATES).status_code == 202
    (row,) = api(subscriber).get(f"{ROUTE}levels/").json()["results"]
    assert (row["time"], row["vix"], row["status"]) == (TIME, pytest.approx(by_hand()), "calculated")
    assert float(table(PublishedFile.objects.get())[0]["INDEX VALUE"]) == row["vix"]
    assert "Closing value" in page(subscriber).get("/portal/").text
    assert [each["id"] for each in api(subscriber).get("/api/v1/indices/").json()["results"]] == [INDEX]
    assert api(client_user).get(f"{ROUTE}levels/").status_code == 404
    assert api(subscriber).post(f"{ROUTE}quotes/", {"rates": RATES}).status_code == 403
    assert all(kind.startswith(("marketdata.", "volatility.")) for kind in Job.objects.values_list("kind", flat=True))


def test_a_snapshot_that_cannot_be_calculated_republishes_the_last_value(send, api, page, subscriber, analyst):
    send(snapshot(), RATES)
    send(snapshot(LATER, calls={100: None}))
    first, second = api(subscriber).get(f"{ROUTE}levels/?frequency=intraday").json()["results"]
    assert (second["vix"], second["status"]) == (first["vix"], "republished") and "100" in second["reason"]
    assert "Republished" in page(subscriber).get(f"/indices/{INDEX}/").text
    assert (
        "the value comes from" in page(analyst).get(f"/indices/vix-values/{VixValue.objects.latest('time').pk}/").text
    )


def test_the_strips_show_each_contribution_and_why_a_quote_is_dropped(send, page, analyst, subscriber):
    send(snapshot(puts={80: (0.7, 0.6)}), RATES)
    address = f"/indices/vix-values/{VixValue.objects.get().pk}/"
    near = {float(row["strike"]): row for row in csv_rows(page(analyst).get(f"{address}?export=csv&term=near").content)}
    assert near[80]["reason"] and not near[80]["contribution"]
    assert float(near[110]["contribution"]) == pytest.approx(10 / 110**2 * 2)
    assert (page(analyst).get(address).status_code, page(subscriber).get(address).status_code) == (200, 403)


def test_a_missing_rate_is_named_and_the_snapshot_follows_when_it_comes(send, page, analyst):
    send(snapshot(), RATES[:1])
    assert NEXT in page(analyst).get(f"/indices/{INDEX}/").context["feed"].error
    assert not VixValue.objects.exists()
    send(rates=RATES[1:])
    assert VixValue.objects.get().vix == pytest.approx(by_hand())


def test_a_bad_quote_is_refused_by_row(send):
    response = send([*snapshot(), (TIME, NEAR, 95, "put", -1, 2)], RATES)
    assert response.status_code == 400 and "quotes, row 29: bid" in response.json()["detail"]
    assert not Job.objects.exists()


def test_a_corrected_quote_changes_nothing_until_an_approver_restates(send, api, approver):
    send(snapshot(), RATES)
    send([(TIME, NEAR, 90, "put", 2, 3)])

    def published(revision):
        return api(approver).get(f"{ROUTE}levels/?revision={revision}").json()["results"][0]["vix"]

    assert published("latest") == pytest.approx(by_hand())
    corrections.decide(approver, VixCorrection.objects.get(status="open"), "The feed was wrong", restate=True)
    assert (published("latest"), published("first")) == pytest.approx((by_hand(puts={90: (2, 3)}), by_hand()))
    assert PublishedFile.objects.count() == 2


def test_withdrawing_a_correction_of_a_quote_ends_the_question(send, analyst, run_jobs):
    send(snapshot(), RATES)
    send([(TIME, NEAR, 90, "put", 2, 3)])
    withdraw(analyst, Import.objects.latest("pk"), "Sent in error")
    run_jobs()
    assert VixCorrection.objects.get().status == "superseded"


def test_urgent_quotes_do_not_join_a_job_that_waits_behind_the_close(db):
    slow, urgent, joined = (queue_calculation(urgent=each) for each in (False, True, True))
    assert slow != urgent == joined


def values(api, person, query=""):
    return [(row["time"], row["vix"]) for row in api(person).get(f"{ROUTE}levels/?{query}").json()["results"]]


def accept(person):
    corrections.decide(person, VixCorrection.objects.get(status="open"), "Checked", restate=True)


def test_a_value_from_withdrawn_quotes_is_retracted_and_the_one_before_is_the_close(send, api, empty_desk, subscriber):
    send(snapshot(), RATES)
    send(snapshot(LATER, puts={90: (2, 3)}))
    withdraw(empty_desk.analyst, Import.objects.latest("pk"), "A test feed")
    empty_desk.run_jobs()
    assert "A test feed" in VixCorrection.objects.get().case.cause
    accept(empty_desk.approver)
    assert values(api, subscriber) == [(TIME, pytest.approx(by_hand()))]
    assert values(api, subscriber, "frequency=intraday")[1] == (LATER, None)
    assert values(api, subscriber, "revision=first")[0][0] == LATER
    assert float(table(PublishedFile.objects.latest("revision"))[0]["INDEX VALUE"]) == pytest.approx(by_hand())


def test_a_value_that_repeats_a_retracted_one_goes_with_it(send, api, page, empty_desk, subscriber):
    send(rates=RATES)
    send(snapshot())
    first = Import.objects.latest("pk")
    send(snapshot(LATER, calls={100: None}))
    withdraw(empty_desk.analyst, first, "A test feed")
    empty_desk.run_jobs()
    accept(empty_desk.approver)
    assert values(api, subscriber, "frequency=intraday") == [(TIME, None), (LATER, None)]
    assert table(PublishedFile.objects.latest("revision")) == []
    assert page(subscriber).get(f"/indices/{INDEX}/").status_code == 200


def test_restating_a_close_revises_the_next_days_return(send, approver):
    send(snapshot(), RATES)
    send(snapshot("2023-06-23T16:00:00-03:00"))
    send([(TIME, NEAR, 90, "put", 2, 3)])
    accept(approver)
    (row,) = table(PublishedFile.objects.filter(date="2023-06-23").latest("revision"))
    assert float(row["DAILY RETURN"]) == pytest.approx(float(row["INDEX VALUE"]) / by_hand(puts={90: (2, 3)}) - 1)


def test_a_snapshot_dated_ahead_is_refused_by_the_api_and_never_published_from_a_file(send, empty_desk, page):
    send(snapshot(), RATES)
    ahead = snapshot((timezone.now() + timedelta(90)).isoformat(timespec="seconds"))
    assert "is in the future" in send(ahead).json()["detail"]
    empty_desk.add(option_quotes=pd.DataFrame(ahead, columns=QUOTE_COLUMNS).to_csv(index=False))
    assert VixValue.objects.count() == 1
    assert "dated after it arrived" in page(empty_desk.analyst).get(f"/indices/{INDEX}/").text


def test_whoever_sent_the_quotes_cannot_restate_and_the_quorum_applies(send, empty_desk, make_user, settings):
    settings.APPROVAL_QUORUM = 2
    send(snapshot(), RATES)
    empty_desk.analyst = make_user("both", "analyst", "approver")
    send([(TIME, NEAR, 90, "put", 2, 3)])
    with pytest.raises(NotAllowed, match="someone else must approve"):
        accept(empty_desk.analyst)
    accept(empty_desk.approver)
    assert VixValue.objects.count() == 1
    accept(make_user("second", "approver"))
    assert VixValue.objects.count() == 2


def test_a_values_page_ends_with_the_step_from_the_variances(send, page, analyst):
    send(snapshot(), RATES)
    text = page(analyst).get(f"/indices/vix-values/{VixValue.objects.get().pk}/").text
    assert f"100 \N{MULTIPLICATION SIGN} √{(by_hand() / 100) ** 2:.6f} = <b>{by_hand():.4f}</b>" in text
    assert "(20.0417 days" in text
