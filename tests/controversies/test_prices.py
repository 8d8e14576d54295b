"""A removal's price. D is 6% of the index and closes at 10, so each 10 of its price is 6 points of the level."""

import pytest

from indexapp.closes.models import Correction
from indexapp.controversies import prices as removal_prices
from indexapp.controversies.cases import record_case
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.distribution.models import Announcement
from indexapp.indices.models import LiveIndex
from indexapp.rebalances.removal_prices import LastClose
from tests.closes.market import MAY_6, MAY_7, levels, prices
from tests.controversies.steps import keep_out, terms
from tests.controversies.test_rulings import EVIDENCE, REASON, approve, held_after, proposed


def corrected(desk, ruling, price, user=None):
    (waiting,) = removal_prices.correct(user or desk.analyst, ruling.case, [ruling.pk], price, "A typing error")
    return desk.settled(waiting)


@pytest.mark.parametrize(
    ("price", "asked", "warned", "said"),
    [
        (100, True, True, "USD 100 is 10.0 times the last close of D Inc., USD 10 on 2025-05-06."),
        (12.6, True, True, "raises the level by about 1.56%"),
        (12.5, False, False, "25.0% above"),
        (10, False, False, "leaves the level as it is"),
        (0.1, True, True, "lowers the level by about 5.94%"),
        (0.00001, False, True, "USD 0.00001 is 100.0% below"),
        (0, False, True, "lowers the level by about 6.00%"),
    ],
)
def test_a_far_price_is_questioned_and_a_nominal_one_only_stated(price, asked, warned, said):
    close = LastClose("D", "D Inc.", "USD", MAY_6, 10.0, 0.06)
    assert (close.is_doubtful(price), close.is_far(price)) == (asked, warned)
    assert said in close.compared(price)


def test_the_api_questions_a_far_price_and_takes_its_correction(live, api):
    case, client = record_case(live.analyst, "D", "fraud", EVIDENCE), api(live.analyst)
    route, asked = f"/api/v1/controversies/{case.pk}/", {"confirm_price": False}
    proposal = {"indices": ["sp500-esg"], "outcome": "remove", "date": "2025-05-07", "reason": REASON, "price": 100}
    assert "raises the level by about 54.00%" in client.post(f"{route}propose/", proposal | asked).json()["price"][0]
    assert not case.rulings.exists()
    (ruling,) = client.post(f"{route}propose/", proposal).json()["rulings"]
    correction = {"ruling_ids": [ruling["id"]], "reason": "A typing error"}
    assert client.post(f"{route}price/", correction | asked | {"price": 1000}).status_code == 400
    assert client.post(f"{route}price/", correction | {"price": 9}).json()["rulings"][0]["price"] == 9
    live.run_jobs()
    assert client.post(f"{route}withdraw/", correction).json()["rulings"][0]["state"] == "rejected"


def test_correcting_an_open_price_voids_approvals_and_makes_a_maker(live, make_user, settings):
    settings.APPROVAL_QUORUM = 2
    both, ruling = make_user("both", "analyst", "approver"), proposed(live, "D", price=100)
    (price,) = terms(ruling)["Price"]
    assert price.warning and "raises the level by about 54.00%" in price.text
    ruling = corrected(live, approve(live, ruling), 5, both)
    assert (ruling.rebalance.status, ruling.rebalance.valid_approvals().count()) == ("submitted", 0)
    assert "at a price of 5," in ruling.rebalance.client_notice
    with pytest.raises(NotAllowed, match="someone else"):
        approve(live, ruling, both)
    approve(live, approve(live, ruling), make_user("second", "approver"))
    live.add(prices=prices(MAY_7))
    assert levels()[MAY_7] == pytest.approx(97)


def test_a_day_held_by_a_published_price_goes_out_once_the_correction_is_signed(live, api):
    first = approve(live, keep_out(live, proposed(live, "D", price=100), "C"))
    live.add(prices=prices(MAY_7))
    assert LiveIndex.objects.get().stopped_on == MAY_7
    correction = corrected(live, first, 5)
    assert terms(correction)["Price"][0].otherwise == "100, as published" and MAY_7 not in levels()
    with pytest.raises(Refused, match="has a later correction"):
        corrected(live, first, 6)
    with pytest.raises(InvalidInput, match="Withdraw the correction"):
        corrected(live, correction, 100)

    correction = approve(live, correction)
    assert levels()[MAY_7] == pytest.approx(97)
    assert held_after(api, live.analyst, MAY_7) == set("ABG")
    assert (correction.rebalance.status, correction.rebalance.replaces) == ("effective", first.rebalance)
    assert (live.settled(first).state, first.rebalance.status) == ("approved", "superseded")
    told = Announcement.objects.get(rebalance=correction.rebalance)
    assert "corrects the price at which D Inc. is removed, from 100 to 5." in told.text and "typing" not in told.text


def test_correcting_a_price_in_effect_raises_the_published_levels_as_a_correction(live):
    first = approve(live, proposed(live, "D", price=20))
    live.add(prices=prices(MAY_7) + prices("2025-05-08").partition("\n")[2])
    correction = corrected(live, first, 5)
    assert "raised as a correction" in terms(correction)["Replaces"][0].text
    approve(live, correction)
    assert levels()[MAY_7] == pytest.approx(106)
    found = Correction.objects.get(status="open")
    assert (found.first_day, found.days, found.largest) == (MAY_7, 2, pytest.approx(9 / 106))


def test_the_old_price_does_not_live_on_in_another_removal_of_that_day(live):
    first = approve(live, proposed(live, "D", price=20))
    other = approve(live, proposed(live, "C", price=0))
    assert other.rebalance.run.summary["removal_prices"] == {"C": 0, "D": 20}
    approve(live, corrected(live, first, None))
    live.add(prices=prices(MAY_7))
    assert levels()[MAY_7] == pytest.approx(91)
