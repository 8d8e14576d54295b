"""What an approver is shown, and what their signature covers."""

import importlib
from datetime import date

import pytest
from django.apps import apps
from django.db import IntegrityError, transaction

from indexapp.controversies import rulings
from indexapp.controversies.proposal import proposal_of
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.models import Job
from indexapp.distribution.models import Announcement
from indexapp.rebalances.services import exceptions
from indexapp.signing.models import Signature
from tests.closes.market import MAY_7
from tests.controversies.steps import decide, dialog_fields, keep_out, terms, text_of
from tests.controversies.test_rulings import REASON, approve, proposed


def test_a_ruling_without_a_rebalance_needs_the_quorum_and_keeps_what_was_shown(desk, make_user, settings):
    desk.draft()
    settings.APPROVAL_QUORUM = 2
    ruling = approve(desk, proposed(desk, day=date(2025, 4, 15)))
    assert ruling.state == "proposed"
    with pytest.raises(Refused, match="needs another approver"):
        approve(desk, ruling)
    assert approve(desk, ruling, make_user("second", "approver")).state == "approved"
    first, _ = Signature.objects.on(ruling)
    shown = {term["label"]: term["text"] for term in first.terms}
    assert shown["Would have held"] == "22.00% of the pro-forma for 2025-04-30"
    assert "calculated again without the company" in shown["Pro-forma"]
    assert not ruling.approvers.exists()


def test_stored_approvals_become_signatures_that_count(desk, make_user, settings):
    desk.draft()
    settings.APPROVAL_QUORUM = 3
    ruling, unlogged = proposed(desk, outcome="keep"), make_user("unlogged", "approver")
    event = audit.record(desk.approver, "case.approved", ruling.case, "Approved: keep in sp500-esg on 2025-05-07. Fine")
    ruling.approvers.add(desk.approver, unlogged)
    importlib.import_module("indexapp.controversies.migrations.0003_signatures").copy_approvals(apps, None)
    copies = {each.approver: each for each in proposal_of(ruling).signatures()}
    assert (copies[desk.approver].at, copies[desk.approver].comment) == (event.at, "Fine")
    assert "not known" in copies[unlogged].comment
    assert approve(desk, ruling, make_user("third", "approver")).state == "approved"
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        ruling.approvers.clear()


def test_an_exception_on_a_removal_is_shown_wherever_it_is_signed(live, page, api):
    ruling, session = proposed(live), page(live.approver)
    old_tab = dialog_fields(session.get(ruling.case.get_absolute_url()), "approve")
    ruling = keep_out(live, ruling, "C")

    assert terms(ruling)["Deleted"][0].text == "B Inc. (22.00%)"
    for address in (ruling.case.get_absolute_url(), ruling.rebalance.get_absolute_url()):
        dialog = text_of(session.get(address)).partition('<dialog id="approve"')[2].partition("</dialog>")[0]
        assert "C Inc. (9.00%)" in dialog and "C Inc. is kept out of the index. By analyst: Also doubtful" in dialog
    client = api(live.approver)
    of_case = client.get(f"/api/v1/controversies/{ruling.case_id}/").json()["rulings"][0]["to_sign"]
    assert of_case == client.get(f"/api/v1/rebalances/{ruling.rebalance_id}/").json()["to_sign"]
    assert [term["label"] for term in of_case["terms"] if term["warning"]] == ["Also deleted", "Exception"]

    assert "What is new: Constituents: 3. Also deleted: C Inc. (9.00%)" in decide(session, ruling, old_tab)
    seen = {"id": ruling.pk, "result_hash": ruling.rebalance.run.result_hash, "shown": old_tab["shown"][0]}
    refused = client.post(f"/api/v1/controversies/{ruling.case_id}/approve/", {"rulings": [seen]})
    assert refused.status_code == 409 and not Signature.objects.on(ruling.rebalance).exists()
    assert client.post(f"/api/v1/rebalances/{ruling.rebalance_id}/approve/", seen).status_code == 409
    decide(session, ruling, dialog_fields(session.get(ruling.case.get_absolute_url()), "approve"))
    assert live.settled(ruling).state == "approved"


def test_a_removals_date_cannot_be_moved_from_under_its_notice_and_its_bar(live, page):
    rebalance = proposed(live).rebalance
    with pytest.raises(InvalidInput, match="Withdraw it, and propose it for the other day"):
        exceptions.preview(live.analyst, rebalance, "move_date", "effective_date", REASON, "2025-05-09")
    assert "Move a date" not in page(live.analyst).get(f"{rebalance.get_absolute_url()}exceptions/").text


def test_a_ruling_is_stale_once_its_proforma_moves_to_before_it(desk):
    pending = desk.draft()
    ruling = proposed(desk, day=date(2025, 4, 30))
    moved = exceptions.preview(desk.analyst, pending, "move_date", "effective_date", REASON, "2025-04-29")
    exceptions.save(desk.analyst, desk.settled(moved))
    desk.run_jobs()
    with pytest.raises(Refused, match="joins the S&P 500 ESG Index on 2025-04-29"):
        approve(desk, ruling)


def test_a_removal_names_its_company(live, page):
    rebalance = approve(live, proposed(live)).rebalance
    title = f"S&P 500 ESG Index, removal of B Inc. on {MAY_7}"
    assert str(rebalance) == Announcement.objects.get(rebalance=rebalance).title == title
    assert Job.objects.filter(title=f"Calculate the {title}").exists()
    session = page(live.analyst)
    assert "1 of 2 rebalances" in session.get("/rebalances/?q=B+Inc.").text
    assert "removal of B Inc." in session.get(rebalance.get_absolute_url()).text
    assert "B Inc., 2025-05-07" in session.get(f"{rebalance.get_absolute_url()}record/").text
    assert "sp500-esg" not in " ".join(audit.history(rebalance.ruling.case).values_list("summary", flat=True))


def test_an_old_tab_cannot_end_or_add_to_what_has_changed(live, page, api):
    ruling, session, client = proposed(live, outcome="keep"), page(live.analyst), api(live.analyst)
    route = f"/api/v1/controversies/{ruling.case_id}/"
    old_tab, tag = dialog_fields(session.get(ruling.case.get_absolute_url()), "withdraw"), client.get(route)["ETag"]
    approve(live, ruling)
    assert "has changed since you opened it" in decide(session, ruling, old_tab, comment="Too early")
    proposal = {"indices": ["sp500-esg"], "outcome": "remove", "date": "2025-05-07", "reason": REASON}
    assert client.post(f"{route}propose/", proposal, headers={"If-Match": tag}).status_code == 412

    (removal,) = rulings.propose(live.analyst, ruling.case, ["sp500-esg"], "remove", MAY_7, REASON)
    address, session = live.settled(removal).rebalance.get_absolute_url(), page(live.approver)
    old_tab = dialog_fields(session.get(address), "reject")
    keep_out(live, removal, "C")
    refused = text_of(session.post(f"{address}reject/", old_tab | {"comment": "No"}, follow=True))
    assert "Exceptions: C Inc. is kept out of the index. added" in refused
    assert live.settled(removal).state == "proposed"
