from datetime import date

import pytest

from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.distribution.proformas import publish
from indexapp.indices import catalogue
from indexapp.indices.models import Holdings, LiveIndex
from indexapp.indices.published import published_log
from indexapp.rebalances.models import Rebalance, Removal
from indexapp.rebalances.services import deciding, preparing
from tests.closes.market import MAY_5, MAY_6, MAY_7, levels, prices

MAY_8 = date(2025, 5, 8)
EVIDENCE, REASON = "Falsified safety reports", "The committee finds it grave"


def proposed(desk, company="B", outcome="remove", day=MAY_7, user=None, **options):
    case = record_case(desk.analyst, company, "fraud", EVIDENCE)
    (ruling,) = rulings.propose(user or desk.analyst, case, ["sp500-esg"], outcome, day, REASON, **options)
    return desk.settled(ruling)


def approve(desk, ruling, user=None):
    seen = ruling.rebalance.run.result_hash if ruling.rebalance else ""
    rulings.approve(user or desk.approver, ruling.case, {ruling.pk: seen})
    return desk.settled(ruling)


def approved_special(desk, day):
    rebalance = desk.settled(preparing.prepare_special(desk.analyst, "sp500-esg", MAY_6, day, "A test"))
    rebalance = deciding.submit(desk.analyst, rebalance)
    return deciding.approve(desk.approver, rebalance, rebalance.run.result_hash)


def held_after(api, user, day):
    rows = api(user).get(f"/api/v1/indices/sp500-esg/constituents/?date={day}&at=open").json()["results"]
    return {row["security_id"] for row in rows}


def test_a_removal_deletes_the_company_and_moves_the_divisor_but_not_the_level(live, api):
    assert approve(live, proposed(live)).state == "approved"
    live.add(prices=prices(MAY_7) + prices(MAY_8, B=1).partition("\n")[2])
    assert held_after(api, live.analyst, MAY_7) == set("ACDG")
    (change,) = published_log("sp500-esg", "USD").itertuples()
    assert (change.cause, change.divisor_before, change.divisor_after) == (
        "removal",
        pytest.approx(10_000),
        pytest.approx(7_800),
    )
    assert levels()[MAY_8] == pytest.approx(100)


def test_a_removal_at_zero_is_a_loss_on_its_day(live):
    approve(live, proposed(live, company="D", price=0))
    live.add(prices=prices(MAY_7))
    assert levels()[MAY_7] == pytest.approx(94)


def test_clients_get_a_notice_and_never_the_discussion(live, api, page, client_user):
    ruling = proposed(live)
    assert len(api(client_user).get("/api/v1/announcements/").json()["results"]) == 1
    approve(live, ruling)
    addresses = ("announcements/", "rebalances/", f"rebalances/{ruling.rebalance_id}/", "files/")
    seen = "".join(api(client_user).get(f"/api/v1/{address}").text for address in addresses)
    seen += page(client_user).get("/portal/").text
    assert "removes B Inc." in seen and "cannot return before the reconstitution of 2027-04-30" in seen
    assert EVIDENCE not in seen and REASON not in seen
    assert api(client_user).get("/api/v1/controversies/").status_code == 403
    assert page(client_user).get(ruling.case.get_absolute_url()).status_code == 403


def test_the_company_is_barred_at_the_next_rebalance_and_free_at_the_one_after(live):
    approve(live, proposed(live))
    barred = live.draft(date(2026, 4, 30)).run.line_table().set_index("security_id")["reason"]["B"]
    assert barred.endswith("barred until the reconstitution of 2027-04-30.")
    assert "B" in live.draft(date(2027, 4, 30)).run.constituents().index


@pytest.mark.parametrize("outcome", ["remove", "keep"])
def test_whoever_proposes_cannot_approve(live, make_user, outcome):
    both = make_user("both", "analyst", "approver")
    ruling = proposed(live, outcome=outcome, user=both)
    with pytest.raises(NotAllowed, match="someone else must approve"):
        approve(live, ruling, both)
    assert approve(live, ruling).state == "approved"
    assert Removal.objects.in_force().count() == (outcome == "remove")


def test_an_approval_names_the_result(live):
    ruling = proposed(live)
    with pytest.raises(Refused, match="current result"):
        rulings.approve(live.approver, ruling.case, {ruling.pk: "another"})


def test_a_rejected_removal_bars_nobody_and_can_be_proposed_again(live):
    ruling = proposed(live)
    rulings.reject(live.approver, ruling.case, [ruling.pk], "Wait for the court")
    assert not Removal.objects.in_force().exists()
    assert rulings.propose(live.analyst, ruling.case, ["sp500-esg"], "keep", MAY_7, REASON)


def test_it_leaves_an_approved_proforma_which_then_needs_approving_again(live):
    pending = approved_special(live, MAY_8)
    approve(live, proposed(live))
    pending = live.settled(pending)
    assert (pending.status, pending.valid_approvals().count()) == ("draft", 0)
    assert "B" not in pending.run.constituents().index


def test_a_company_that_only_a_proforma_holds_leaves_it_with_no_deletion(desk):
    pending = desk.approved()
    ruling = approve(desk, proposed(desk, day=date(2025, 4, 15)))
    assert (ruling.rebalance, desk.settled(pending).status) == (None, "draft")
    assert "B" not in pending.run.constituents().index


def test_a_published_proforma_is_replaced_and_never_brings_the_company_back(live):
    published = live.settled(publish(live.approver, approved_special(live, MAY_8)))
    approve(live, proposed(live))
    replacement = Rebalance.objects.get(effective_date=MAY_8, status="draft")
    live.add(prices=prices(MAY_7) + prices(MAY_8).partition("\n")[2])
    assert "still holds B" in LiveIndex.objects.get().stop_reason
    assert not Holdings.objects.filter(date=MAY_8).exists()
    replacement = deciding.submit(live.analyst, live.recalculated(replacement))
    replacement = live.settled(
        publish(live.approver, deciding.approve(live.approver, replacement, replacement.run.result_hash))
    )
    assert (replacement.status, replacement.replaces, max(levels())) == ("effective", published, MAY_8)


def test_a_removal_published_ahead_does_not_drop_what_an_earlier_rebalance_adds(live, api):
    approve(live, proposed(live, day=MAY_8))
    live.add(esg_scores="date,company_id,score\n2025-05-01,E,99\n")
    live.settled(publish(live.approver, approved_special(live, MAY_7)))
    live.add(prices=prices(MAY_7) + prices(MAY_8).partition("\n")[2])
    assert "E" in held_after(api, live.analyst, MAY_8)
    assert held_after(api, live.analyst, MAY_7) - held_after(api, live.analyst, MAY_8) == {"B"}


def test_a_removal_is_refused_once_a_rebalance_that_holds_the_company_has_overtaken_it(live, api):
    live.add(esg_scores="date,company_id,score\n2025-05-01,E,99\n")
    live.settled(publish(live.approver, approved_special(live, MAY_7)))
    joining, held = proposed(live, "E"), proposed(live, "A", day=MAY_6)
    live.add(prices=prices(MAY_7))
    with pytest.raises(Refused, match="has joined the S&P 500 ESG Index since"):
        approve(live, joining)
    overtaken = "dated after 2025-05-07"
    with pytest.raises(Refused, match=overtaken):
        approve(live, held)
    seen = held.rebalance.run.result_hash
    with pytest.raises(Refused, match=overtaken):
        publish(live.approver, deciding.approve(live.approver, held.rebalance, seen))
    with pytest.raises(Refused, match=overtaken):
        proposed(live, "B", day=MAY_6)

    approve(live, proposed(live, "B", day=MAY_7))
    rulings.reject(live.approver, joining.case, [joining.pk], "Overtaken")
    with pytest.raises(Refused, match=r"E Inc\. joined the S&P 500 ESG Index after the close of 2025-05-07"):
        rulings.propose(live.analyst, joining.case, ["sp500-esg"], "remove", MAY_7, REASON)
    (again,) = rulings.propose(live.analyst, joining.case, ["sp500-esg"], "remove", MAY_8, REASON)
    approve(live, live.settled(again))
    live.add(prices=prices(MAY_8))
    assert held_after(api, live.analyst, MAY_8) & set("ABE") == {"A"}


def test_an_index_without_a_bar_promises_none_and_may_select_the_company_again(live, api, page, monkeypatch):
    definition = catalogue.definition_of("sp500-esg")
    versions = tuple(
        each.model_copy(update={"rules": tuple(rule for rule in each.rules if rule.kind != "msa_bar")})
        for each in definition.versions
    )
    unbarred, shipped = definition.model_copy(update={"versions": versions}), catalogue.shipped_definition
    monkeypatch.setattr(
        catalogue, "shipped_definition", lambda each: unbarred if each == "sp500-esg" else shipped(each)
    )
    ruling = approve(live, proposed(live, day=MAY_5))
    assert ruling.rebalance.client_notice.endswith("It is not replaced.")
    assert "Barred until" not in page(live.analyst).get(ruling.case.get_absolute_url()).text

    live.add(esg_scores="date,company_id,score\n2025-05-01,E,99\n2025-05-01,B,98\n")
    live.settled(publish(live.approver, approved_special(live, MAY_7)))
    with pytest.raises(InvalidInput, match="from 2025-05-06 to 2025-05-07"):
        proposed(live, "E", day=MAY_5)
    live.add(prices=prices(MAY_7))
    assert LiveIndex.objects.get().stop_reason == "" and "B" in held_after(api, live.analyst, MAY_7)


def test_the_same_through_the_api(live, api):
    analyst, approver, route = api(live.analyst), api(live.approver), "/api/v1/controversies/"
    route += f"{analyst.post(route, {'company': 'B', 'category': 'fraud', 'evidence': EVIDENCE}).json()['id']}/"
    assert analyst.get(f"{route}impact/").json()["results"][0]["weight"] == pytest.approx(0.22)
    proposal = {"indices": ["sp500-esg"], "outcome": "remove", "date": "2025-05-10", "reason": REASON}
    assert "not a business day" in analyst.post(f"{route}propose/", proposal).json()["detail"]
    analyst.post(f"{route}propose/", {**proposal, "date": "2025-05-07"})
    live.run_jobs()
    decided = approver.post(f"{route}approve/", {"rulings": approver.get(route).json()["rulings"]})
    assert decided.json()["rulings"][0]["state"] == "approved"
