import pytest

from indexapp.closes import corrections
from indexapp.closes.models import Correction
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.distribution.models import PublishedFile
from indexapp.indices.published import published_log
from tests.closes.market import MAY_2, MAY_5, MAY_6, MAY_7, levels, prices, table
from tests.committee import csv_rows

LATE_SPECIAL_DIVIDEND = "ex_date,security_id,type,amount\n2025-05-05,A,special_dividend,1\n"


def the_open_one():
    return Correction.objects.get(status="open")


def decide(desk, restate):
    return desk.settled(corrections.decide(desk.approver, the_open_one(), "Checked with the exchange", restate=restate))


def test_a_corrected_price_shows_which_levels_would_change_and_by_how_much(live, page):
    live.add(prices=prices(MAY_2, A=11))
    (row,) = csv_rows(page(live.analyst).get(f"{the_open_one().get_absolute_url()}?export=csv").content)
    assert row["date"] == "2025-05-02"
    assert [float(row[name]) for name in ("pr", "pr_corrected", "pr_change")] == pytest.approx([100, 104, 400])
    assert levels()[MAY_2] == pytest.approx(100)
    assert "Restate" in page(live.approver).get(the_open_one().get_absolute_url()).text


def test_a_late_dividend_changes_every_total_return_since(live):
    live.add(corporate_actions="ex_date,security_id,type,amount\n2025-05-02,A,dividend,0.5\n")
    found = the_open_one()
    assert (found.first_day, found.last_day, found.days, found.largest) == (MAY_2, MAY_6, 3, pytest.approx(0.02))


def test_a_restatement_adds_revisions_and_the_first_version_stays_readable(live, api, client_user):
    live.add(prices=prices(MAY_2, A=11))
    assert decide(live, restate=True).status == "restated"
    route = "/api/v1/indices/sp500-esg/{}&revision={}"
    for revision, level, price in (("latest", 104, 11), ("first", 100, 10)):
        (row,) = api(client_user).get(route.format("levels/?from=2025-05-02&to=2025-05-02", revision)).json()["results"]
        held = api(client_user).get(route.format("constituents/?date=2025-05-02", revision)).json()["results"]
        assert (row["pr"], held[0]["price"]) == pytest.approx((level, price))
    first, second = PublishedFile.objects.filter(kind="levels", date=MAY_2).order_by("revision")
    assert [float(table(file)[0]["INDEX VALUE"]) for file in (first, second)] == pytest.approx([100, 104])
    assert second.note.startswith(f"Replaces {first.name}.") and "Checked with" not in second.note


def test_a_restatement_uses_the_data_that_the_approver_saw(live):
    live.add(prices=prices(MAY_2, A=11))
    corrections.decide(live.approver, the_open_one(), "Checked", restate=True)
    live.add(prices=prices(MAY_2, A=12))
    assert levels()[MAY_2] == pytest.approx(104)
    assert the_open_one().largest == pytest.approx(108 / 104 - 1)


def test_declined_levels_stand_are_not_raised_again_and_new_days_use_the_corrected_data(live):
    live.add(corporate_actions=LATE_SPECIAL_DIVIDEND)
    assert decide(live, restate=False).status == "declined"
    live.add(prices=prices(MAY_7))
    assert not Correction.objects.filter(status="open").exists()
    assert (levels()[MAY_5], levels()[MAY_7]) == pytest.approx((100, 1_000_000 / 9_600))
    (change,) = published_log("sp500-esg", "USD").itertuples()
    assert (change.cause, change.divisor_before, change.divisor_after) == (
        "correction",
        pytest.approx(10_000),
        pytest.approx(9_600),
    )
    assert list(published_log("sp500-esg", "USD", MAY_7, MAY_7)["cause"]) == ["correction"]
    assert published_log("sp500-esg", "USD", last=MAY_6).empty


def test_a_correction_lapses_when_the_data_is_put_back(live):
    live.add(prices=prices(MAY_2, A=11))
    found = the_open_one()
    live.add(prices=prices(MAY_2))
    with pytest.raises(Refused, match="superseded"):
        corrections.decide(live.approver, found, "Checked", restate=True)


def test_it_takes_an_approver_and_a_reason(live):
    live.add(prices=prices(MAY_2, A=11))
    with pytest.raises(NotAllowed):
        corrections.decide(live.analyst, the_open_one(), "Checked", restate=True)
    with pytest.raises(InvalidInput):
        corrections.decide(live.approver, the_open_one(), " ", restate=False)


def test_a_restatement_revises_the_open_that_was_published_the_evening_before(live):
    live.add(corporate_actions=LATE_SPECIAL_DIVIDEND)
    decide(live, restate=True)
    first, second = PublishedFile.objects.filter(kind="open", date=MAY_2).order_by("revision")
    assert [float(table(file)[0]["INDEX WEIGHT"]) for file in (first, second)] == pytest.approx([0.4, 36 / 96])
