import re

import pytest

from indexapp.core import audit
from indexapp.core.errors import NotAllowed, Refused
from indexapp.core.jobs import run_job
from indexapp.distribution.proformas import publish
from indexapp.marketdata.services import queue_import
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.services.freshness import freshness

D_BREAKS_THE_COMPACT = "date,company_id,status\n2025-03-03,D,non_compliant\n"
D_COMPLIES = "date,company_id,status\n2025-03-03,D,compliant\n"
AFTER_THE_REFERENCE_DATE = "date,company_id,status\n2025-04-01,D,non_compliant\n"


@pytest.fixture
def both(make_user):
    return make_user("both", "analyst", "approver")


def approve(user, rebalance, **options):
    return deciding.approve(user, rebalance, rebalance.run.result_hash, **options)


def test_every_step_is_audited_with_who_took_it(desk):
    history = [(event.actor_name, event.action) for event in audit.history(desk.published())]
    assert history[:5] == [
        ("analyst", "rebalance.created"),
        ("analyst", "rebalance.calculated"),
        ("analyst", "rebalance.submitted"),
        ("approver", "rebalance.approved"),
        ("approver", "rebalance.published"),
    ]


def test_whoever_created_it_cannot_approve(desk, both):
    rebalance = desk.settled(preparing.prepare(both, "sp500-esg", desk.draft().effective_date))
    with pytest.raises(NotAllowed, match="someone else must approve"):
        approve(both, deciding.submit(desk.analyst, rebalance))


def test_nor_can_whoever_submitted_it(desk, both):
    with pytest.raises(NotAllowed, match="someone else must approve"):
        approve(both, deciding.submit(both, desk.draft()))


def test_nor_whoever_changed_its_result(desk, both):
    rebalance = desk.draft()
    desk.add(gss=D_BREAKS_THE_COMPACT)
    rebalance = deciding.submit(desk.analyst, desk.settled(preparing.recalculate(both, rebalance)))
    with pytest.raises(NotAllowed, match="someone else must approve"):
        approve(both, rebalance)


def test_the_hash_of_an_earlier_result_is_refused(desk):
    rebalance = desk.submitted()
    stale = rebalance.run.result_hash
    desk.add(gss=D_BREAKS_THE_COMPACT)
    rebalance = deciding.submit(desk.analyst, desk.recalculated(rebalance))
    with pytest.raises(Refused, match="not that of this rebalance's current result"):
        deciding.approve(desk.approver, rebalance, stale)
    assert not rebalance.approvals.exists()


def test_steps_cannot_be_skipped(desk):
    with pytest.raises(Refused, match="this one is draft"):
        approve(desk.approver, desk.draft())
    with pytest.raises(Refused, match="this one is submitted"):
        publish(desk.approver, desk.submitted())


def test_a_quorum_of_two_needs_two_different_people(desk, both, settings):
    settings.APPROVAL_QUORUM = 2
    rebalance = approve(desk.approver, desk.submitted())
    assert rebalance.status == "submitted"
    with pytest.raises(Refused, match="another approver"):
        approve(desk.approver, rebalance)
    assert approve(both, rebalance).status == "approved"


def test_a_recalculation_with_the_same_result_keeps_the_approval(desk):
    rebalance = desk.approved()
    desk.add(gss=AFTER_THE_REFERENCE_DATE)
    rebalance = desk.recalculated(rebalance)
    assert (rebalance.status, rebalance.valid_approvals().count()) == ("approved", 1)


def test_a_changed_result_voids_the_approval_for_good(desk):
    rebalance = desk.approved()
    first_hash = rebalance.run.result_hash
    desk.add(gss=D_BREAKS_THE_COMPACT)
    assert desk.recalculated(rebalance).status == "draft"
    desk.add(gss=D_COMPLIES)
    rebalance = desk.recalculated(rebalance)
    assert (rebalance.run.result_hash, rebalance.status) == (first_hash, "draft")
    assert not rebalance.valid_approvals().exists()


def test_new_data_that_changes_nothing_raises_no_flag(desk):
    rebalance = desk.submitted()
    desk.add(gss=AFTER_THE_REFERENCE_DATE)
    assert freshness(desk.settled(rebalance)).state == "current"


def test_new_data_that_would_change_it_must_be_accepted_at_approval_and_at_publication(desk):
    rebalance = desk.submitted()
    desk.add(gss=D_BREAKS_THE_COMPACT)
    with pytest.raises(Refused, match=r"D Inc\. would be out"):
        approve(desk.approver, desk.settled(rebalance))
    rebalance = approve(desk.approver, rebalance, accept_new_data=True)
    with pytest.raises(Refused, match=r"D Inc\. would be out"):
        publish(desk.approver, rebalance)
    publish(desk.approver, rebalance, accept_new_data=True)
    assert "in spite of" in audit.history(rebalance).get(action="rebalance.published").summary


def test_a_confirmation_covers_only_the_new_data_that_was_shown(desk, page, api):
    rebalance, session = desk.approved(), page(desk.approver)
    address = rebalance.get_absolute_url()
    desk.add(gss=D_BREAKS_THE_COMPACT)
    form = dict(re.findall(r'type="hidden" name="(\w+)" value="(\w+)"', session.get(address).text))
    desk.add(gss=D_BREAKS_THE_COMPACT.replace(",D,", ",C,"))
    session.post(f"{address}publish/", {**form, "accept_new_data": "on"})
    assert desk.settled(rebalance).status == "approved"
    client = api(desk.approver)
    sent = {"accept_new_data": True, "checked_inputs": client.get(f"/api/v1{address}").json()["checked_inputs"]}
    assert client.post(f"/api/v1{address}publish/", sent).status_code == 200
    (listed,) = client.get("/api/v1/rebalances/").json()["results"]
    assert (listed["constituents"], listed["turnover"], type(listed["notices"])) == (5, None, list)


def test_nothing_is_approved_while_new_data_is_unchecked(desk):
    rebalance = desk.submitted()
    run_job(queue_import(None, "late", [("gss.csv", D_BREAKS_THE_COMPACT.encode())]).pk)
    with pytest.raises(Refused, match="being checked"):
        approve(desk.approver, rebalance, accept_new_data=True)


def test_a_rejected_rebalance_has_ended(desk):
    rebalance = deciding.reject(desk.approver, desk.approved(), "Scores are late.")
    assert rebalance.ending == "Rejected by approver. Scores are late."
    with pytest.raises(Refused):
        publish(desk.approver, rebalance)
    with pytest.raises(Refused):
        preparing.recalculate(desk.analyst, rebalance)
