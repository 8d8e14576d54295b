"""What is published follows its data, both ways, as one case for each cause."""

from datetime import date

import pytest

from indexapp.closes import corrections
from indexapp.closes.models import Correction, ProformaCorrection
from indexapp.core.errors import NotAllowed, Refused
from indexapp.core.jobs import run_job
from indexapp.corrections.models import CorrectionCase
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.distribution.proformas import publish
from indexapp.indices.backtests import request_backtest
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.services import withdraw
from indexapp.rebalances.services import deciding, preparing
from tests.closes.market import (
    MAY_2,
    MAY_5,
    MAY_6,
    MAY_7,
    daily_sample,
    levels,
    prices,
    sent_by,
    table,
    two_indices,
    upload,
)
from tests.committee import csv_rows

CARBON = "date,company_id,carbon_to_revenue\n2025-01-02,A,12.5\n"
ROUTE = "/api/v1/indices/sp500-esg/"


@pytest.fixture
def both(make_user):
    return make_user("both", "analyst", "approver")


@pytest.fixture
def withdrawn(live):
    """The newest day was published at 102, and its prices are withdrawn."""
    record = upload(live, live.analyst, prices=prices(MAY_7, A=10.5))
    upload(live, live.analyst, carbon=CARBON)
    withdraw(live.analyst, record, "Yesterday's file")
    live.run_jobs()
    return record


def the_open_one():
    return Correction.objects.get(status="open")


def accept(desk, person=None):
    return desk.settled(corrections.decide(person or desk.approver, the_open_one(), "Checked", restate=True))


def files(day):
    return {each.kind: each for each in PublishedFile.objects.filter(date=day, rebalance=None).latest_revisions()}


def test_withdrawing_the_newest_days_prices_raises_a_retraction_that_names_only_the_withdrawal(live, withdrawn, page):
    found = the_open_one()
    assert (found.retracted_from, levels()[MAY_7]) == (MAY_7, pytest.approx(102))
    assert found.case.cause == f"analyst withdrew import {withdrawn.pk} (test files): Yesterday's file."
    assert LiveIndex.objects.get().stopped_on == MAY_7
    assert "Retract" in page(live.approver).get(found.case.get_absolute_url()).text


def test_a_retracted_day_leaves_the_api_and_the_files_and_comes_back_with_its_data(live, withdrawn, api, client_user):
    def last(revision="latest"):
        return api(client_user).get(f"{ROUTE}levels/?revision={revision}").json()["results"][-1]["date"]

    assert accept(live).status == "retracted"
    assert (last(), last("first")) == ("2025-05-06", "2025-05-07")
    assert api(client_user).get(f"{ROUTE}constituents/").json()["results"][0]["date"] == "2025-05-06"
    assert api(client_user).get(f"{ROUTE}constituents/?date=2025-05-07").status_code == 404
    assert [table(each) for each in files(MAY_7).values()] == [[]] * 4
    assert "retracted" in files(MAY_7)["levels"].note
    assert "retracted" in Announcement.objects.latest("pk").text and not LiveIndex.objects.get().stop_reason
    live.add(prices=prices(MAY_7, A=10.5))
    assert levels()[MAY_7] == pytest.approx(102) and not Correction.objects.filter(status="open").exists()
    assert [len(table(files(MAY_7)[kind])) for kind in ("levels", "close", "open")] == [3, 5, 5]


def test_the_right_prices_turn_an_undecided_retraction_into_a_restatement(live, withdrawn):
    upload(live, live.analyst, prices=prices(MAY_7, A=10.25))
    assert (the_open_one().retracted_from, len(the_open_one().case.causes)) == (None, 2)
    accept(live)
    assert levels()[MAY_7] == pytest.approx(101)


def test_a_day_is_retracted_even_if_other_securities_still_have_prices_for_it(live):
    live.add(prices=f"date,security_id,close\n{MAY_7},F,10\n")
    record = upload(live, live.analyst, prices=prices(MAY_7, A=10.5, F=None))
    withdraw(live.analyst, record, "The wrong file")
    live.run_jobs()
    assert accept(live).status == "retracted"
    assert max(levels()) == MAY_6 and "100.0% of the weight have no close" in LiveIndex.objects.get().stop_reason


def test_a_declined_retraction_stands_and_is_not_raised_again(live, withdrawn):
    corrections.decide(live.approver, the_open_one(), "The level is right", restate=False)
    live.add(carbon=CARBON.replace("12.5", "13"))
    assert not Correction.objects.filter(status="open").exists()
    assert (levels()[MAY_7], LiveIndex.objects.get().stop_reason) == (pytest.approx(102), "")


def test_a_rebalance_whose_day_is_retracted_is_pending_again(live):
    rebalance = special(live, MAY_7)
    record = upload(live, live.analyst, prices=prices(MAY_7))
    assert live.settled(rebalance).status == "effective"
    withdraw(live.analyst, record, "The wrong file")
    live.run_jobs()
    accept(live)
    assert live.settled(rebalance).status == "published"


def test_one_bad_price_is_one_case_and_one_signature_restates_every_index(empty_desk, page):
    desk = two_indices(empty_desk)
    desk.add(prices=prices(MAY_2, B=11))
    case, session = CorrectionCase.objects.get(), page(desk.approver)
    assert len(csv_rows(session.get("/close/corrections/?export=csv").content)) == 1
    action, form = sent_by(session, case.get_absolute_url(), "restate")
    session.post(action, form | {"reason": "The exchange's own close"})
    desk.run_jobs()
    assert list(Correction.objects.values_list("status", flat=True)) == ["restated", "restated"]
    assert levels()[MAY_2] == pytest.approx(102.2)


def test_restating_a_day_revises_the_returns_in_the_next_days_files(live):
    live.add(prices=prices(MAY_2, A=11))
    accept(live)
    following = files(MAY_5)
    assert float(table(following["levels"])[0]["DAILY RETURN"]) == pytest.approx(100 / 104 - 1)
    assert float(table(following["close"])[0]["DAILY PRICE RETURN"]) == pytest.approx(10 / 11 - 1)
    assert files(MAY_6)["levels"].revision == 1


@pytest.mark.parametrize("restate", [True, False])
def test_one_account_with_both_roles_cannot_import_a_price_and_decide_on_it(live, both, restate):
    upload(live, both, prices=prices(MAY_2, A=11))
    upload(live, live.analyst, prices=prices(MAY_5, B=11))
    with pytest.raises(NotAllowed, match="which caused this correction, so someone else must"):
        corrections.decide(both, the_open_one(), "Checked", restate=restate)


def test_an_unrelated_import_does_not_bar_its_maker(live, both):
    upload(live, both, carbon=CARBON)
    live.add(prices=prices(MAY_2, A=11))
    upload(live, both, prices=prices(MAY_7))
    assert accept(live, both).status == "restated"


def test_a_restatement_needs_the_quorum(live, both, settings):
    settings.APPROVAL_QUORUM = 2
    live.add(prices=prices(MAY_2, A=11))
    assert (accept(live).status, levels()[MAY_2]) == ("open", pytest.approx(100))
    assert (accept(live, both).status, levels()[MAY_2]) == ("restated", pytest.approx(104))


def test_the_signer_is_told_that_a_corrected_day_fails_the_gate(live, page):
    live.add(prices=prices(MAY_2, D=30))
    text = page(live.approver).get(the_open_one().case.get_absolute_url()).text
    assert "Failed check" in text and "undone at once" in text


def test_data_that_is_withdrawn_cannot_be_signed_for_nor_restated_from(live):
    record = upload(live, live.analyst, prices=prices(MAY_2, A=11))
    decided = corrections.decide(live.approver, the_open_one(), "Checked", restate=True)
    withdraw(live.analyst, record, "Sent in error")
    run_job(decided.job_id)
    with pytest.raises(Refused, match="analyst withdrew import"):
        accept(live)
    assert (live.settled(decided).status, levels()[MAY_2]) == ("superseded", pytest.approx(100))
    assert not PublishedFile.objects.filter(revision=2).exists()


def special(desk, day):
    rebalance = desk.settled(preparing.prepare_special(desk.analyst, "sp500-esg", MAY_6, day, "A test"))
    rebalance = deciding.submit(desk.analyst, rebalance)
    return desk.settled(publish(desk.approver, deciding.approve(desk.approver, rebalance, rebalance.run.result_hash)))


def test_a_published_proforma_that_rests_on_withdrawn_data_is_raised_until_it_is_replaced(live, page):
    record = upload(live, live.analyst, gss="date,company_id,status\n2025-05-01,D,non_compliant\n")
    special(live, date(2025, 5, 9))
    withdraw(live.analyst, record, "The wrong company")
    live.run_jobs()
    found = ProformaCorrection.objects.get()
    assert "D Inc. would be in" in found.difference and "The wrong company" in found.case.cause
    text = page(live.approver).get(found.case.get_absolute_url()).text
    assert 'data-opens="decline"' in text and 'data-opens="restate"' not in text
    special(live, date(2025, 5, 9))
    assert live.settled(found).status == "superseded"


def test_late_data_that_would_change_a_proforma_is_its_cause(live):
    late = upload(live, live.analyst, esg_scores="date,company_id,score\n2025-01-03,B,1\n")
    live.add(prices="date,security_id,close\n2025-02-04,F,10.01\n")
    assert [cause["key"] for cause in ProformaCorrection.objects.get().case.causes] == [f"import {late.pk}"]


def test_after_a_retraction_the_portal_leads_with_the_last_good_day(live, withdrawn, page, client_user):
    accept(live)
    text = page(client_user).get("/portal/").text
    assert files(MAY_6)["levels"].get_absolute_url() in text
    assert not any(each.get_absolute_url() in text for each in files(MAY_7).values())


def test_a_withdrawals_case_lists_the_backtests_that_rested_on_it(empty_desk, page):
    desk = empty_desk
    desk.load(daily_sample())
    record = upload(desk, desk.analyst, prices=prices(MAY_2, A=11))
    desk.settled(request_backtest(desk.analyst, "sp500-esg", last=MAY_6))
    withdraw(desk.analyst, record, "Sent in error")
    case = CorrectionCase.objects.get()
    assert case.backtests == ["sp500-esg"]
    assert "run again by themselves" in page(desk.analyst).get(case.get_absolute_url()).text
