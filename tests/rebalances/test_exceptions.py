from datetime import date

import pytest

from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.distribution.models import Announcement
from indexapp.distribution.proformas import publish
from indexapp.rebalances.services import deciding, exceptions
from methodologies import MethodologyError

REASON = "The plant closed in April"


def tried(desk, rebalance, kind, subject, value="", user=None):
    return desk.settled(exceptions.preview(user or desk.analyst, rebalance, kind, subject, REASON, value))


def made(desk, rebalance, *terms, user=None):
    exceptions.save(user or desk.analyst, tried(desk, rebalance, *terms, user=user))
    return desk.settled(rebalance)


def test_its_effect_is_shown_first_and_saving_it_voids_the_approval(desk, page):
    rebalance = desk.approved()
    exception = tried(desk, rebalance, "keep_in", "f inc.")
    assert exception.effect["changes"][0] == {
        "security_id": "F",
        "name": "F Inc.",
        "before": 0,
        "after": pytest.approx(13 / 113),
    }
    assert "voids its approval" in page(desk.analyst).get(exception.get_absolute_url()).text
    assert desk.settled(rebalance).status == "approved"
    exceptions.save(desk.analyst, exception)
    assert (desk.settled(rebalance).status, rebalance.valid_approvals().count()) == ("draft", 0)
    text = page(desk.analyst).get(f"{rebalance.get_absolute_url()}security/?id=F").text
    assert "Thermal coal power is 12%" in text and REASON in text
    exceptions.withdraw(desk.analyst, exception)
    assert "F" not in desk.settled(rebalance).run.constituents().index


def test_whoever_makes_one_cannot_approve_and_clients_are_told_all_but_the_reason(desk, make_user):
    both = make_user("both", "analyst", "approver")
    rebalance = deciding.submit(desk.analyst, made(desk, desk.draft(), "keep_out", "D", user=both))
    with pytest.raises(NotAllowed, match="someone else"):
        deciding.approve(both, rebalance, rebalance.run.result_hash)
    publish(desk.approver, deciding.approve(desk.approver, rebalance, rebalance.run.result_hash))
    text = Announcement.objects.get().text
    assert "By exception to the methodology: D Inc. is kept out of the index." in text and REASON not in text


def test_a_relaxed_parameter_applies_and_shows_on_its_rule(desk, page):
    rebalance = made(desk, desk.draft(), "relax", "business-activities.limits.thermal_coal_power.revenue_from", "15")
    assert "F" in rebalance.run.constituents().index
    assert "revenue from is 15 instead of 5." in page(desk.analyst).get(rebalance.get_absolute_url()).text


def test_a_moved_date_stays_the_same_event(desk):
    other = desk.draft()
    rebalance = made(desk, desk.draft(), "move_date", "effective_date", "2025-05-02")
    assert (rebalance.effective_date, rebalance.run.event["effective_date"]) == (date(2025, 5, 2), "2025-05-02")
    assert list(rebalance.rivals()) == [other]


def test_what_cannot_be_is_refused_with_its_cause(desk):
    rebalance = desk.draft()
    for terms, cause in (
        (("keep_in", "Z"), "No one security"),
        (("relax", "selection.target_pct", "140"), "less than or equal to 100"),
        (("relax", "selection.target", "70"), "Did you mean selection.target_pct"),
        (("move_date", "effective_date", "2025-05-03"), "not a business day"),
        (("move_date", "reference_date", "2025-05-02"), "in that order"),
    ):
        with pytest.raises((InvalidInput, MethodologyError), match=cause):
            tried(desk, rebalance, *terms)
    exception = tried(desk, rebalance, "keep_in", "F")
    desk.add(gss="date,company_id,status\n2025-03-03,D,non_compliant\n")
    with pytest.raises(Refused, match="changed since this effect"):
        exceptions.save(desk.analyst, exception)


def test_exceptions_and_comments_through_the_api(desk, api, page, client_user):
    rebalance, client = desk.draft(), api(desk.analyst)
    route = f"/api/v1/rebalances/{rebalance.pk}/"
    number = client.post(f"{route}exceptions/", {"kind": "keep_out", "subject": "A", "reason": REASON}).json()["id"]
    desk.run_jobs()
    assert client.get(f"{route}exceptions/{number}/").json()["effect"]["weight_moved"] == pytest.approx(0.4)
    assert client.post(f"{route}exceptions/{number}/save/").json()["state"] == "saved"
    assert client.post(f"{route}comments/", {"text": "<b>Agreed</b>"}).status_code == 201
    assert "&lt;b&gt;Agreed" in page(desk.approver).get(f"{rebalance.get_absolute_url()}exceptions/?kind=relax").text
    assert api(client_user).get(f"{route}comments/").status_code == 404
