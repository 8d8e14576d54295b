"""Removals that have gone stale or failed, and second removals of one company."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from importlib import import_module
from threading import Barrier

import pytest
from django.apps import apps
from django.db import connection

from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.controversies.models import Ruling
from indexapp.core.errors import Refused
from indexapp.distribution.proformas import publish
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding, preparing
from methodologies import DataError
from tests.closes.market import MAY_6, MAY_7, prices
from tests.controversies.steps import decide, dialog_fields, keep_out, text_of
from tests.controversies.test_rulings import EVIDENCE, MAY_8, REASON, approve, approved_special, proposed
from tests.engine.b3.exchange import Exchange, stocks


def test_new_data_is_said_and_the_removal_is_recalculated_or_confirmed(live, page):
    ruling, analyst, approver = proposed(live), page(live.analyst), page(live.approver)
    address = ruling.case.get_absolute_url()
    before_any = dialog_fields(approver.get(address), "approve")
    live.add(prices=prices(MAY_6, A=10.1))
    shown = text_of(analyst.get(address))
    assert "The latest data would change this result" in shown and "Recalculate and resubmit" in shown
    assert "confirm that this result stands" in decide(approver, ruling, before_any)

    first_hash = ruling.rebalance.run.result_hash
    decide(analyst, ruling, {"decision": "recalculate", "rulings": ruling.pk})
    assert live.settled(ruling).rebalance.status == "submitted" and ruling.rebalance.run.result_hash != first_hash

    live.add(prices=prices(MAY_6, A=10.2))
    old_tab = dialog_fields(approver.get(address), "approve")
    live.add(prices=prices(MAY_6, A=10.3))
    assert "changed again since you looked" in decide(approver, ruling, old_tab)
    decide(approver, ruling, dialog_fields(approver.get(address), "approve"))
    assert live.settled(ruling).rebalance.status == "published"


def test_a_failed_removal_says_why_and_can_be_recalculated_or_rejected(live, page, monkeypatch):
    def fail(inputs):
        raise DataError("A has no shares.")

    with monkeypatch.context() as patch:
        patch.setattr(Inputs, "calculate", fail)
        ruling, other = proposed(live), proposed(live, "C")
    shown = text_of(page(live.analyst).get(ruling.case.get_absolute_url()))
    assert "A has no shares." in shown and "Recalculate and resubmit" in shown
    rulings.recalculate(live.analyst, ruling.case, [ruling.pk])
    assert approve(live, live.settled(ruling)).state == "approved"
    rulings.reject(live.approver, other.case, [other.pk], "Not needed")
    assert live.settled(other).state == "rejected"


def test_an_overtaken_removal_is_withdrawn_and_proposed_anew(live, page):
    live.settled(publish(live.approver, approved_special(live, MAY_7)))
    ruling, session = proposed(live, day=MAY_6), page(live.analyst)
    live.add(prices=prices(MAY_7))
    for address in (ruling.case.get_absolute_url(), ruling.rebalance.get_absolute_url()):
        shown = text_of(page(live.approver).get(address))
        assert "is in effect and holds B Inc." in shown and 'data-opens="approve"' not in shown
    decide(session, ruling, dialog_fields(session.get(ruling.case.get_absolute_url()), "withdraw"), comment="Overtaken")
    (again,) = rulings.propose(live.analyst, ruling.case, ["sp500-esg"], "remove", MAY_8, REASON)
    assert approve(live, live.settled(again)).state == "approved"


def test_a_company_has_one_removal_from_an_index_whichever_case_or_exception_asks(live, page):
    first = proposed(live)
    with pytest.raises(Refused, match=r"already being removed .* status is submitted"):
        proposed(live, day=MAY_8)
    other = keep_out(live, proposed(live, "D", day=MAY_8), "C")
    with pytest.raises(Refused, match=f"C Inc. is already being removed .* rebalance {other.rebalance_id}"):
        proposed(live, "C")
    with pytest.raises(Refused, match="already being removed"):
        keep_out(live, other, "B")
    approve(live, first)
    with pytest.raises(Refused, match="status is published"):
        proposed(live, day=MAY_8)
    second = record_case(live.analyst, "B", "fraud", EVIDENCE)
    assert "already being removed" in page(live.analyst).get(second.get_absolute_url()).text


def test_so_has_one_that_only_a_proforma_holds(live):
    live.add(esg_scores="date,company_id,score\n2025-05-01,E,99\n")
    live.settled(publish(live.approver, approved_special(live, MAY_8)))
    first = proposed(live, "E")
    with pytest.raises(Refused, match=f"Case {first.case_id} already proposes"):
        proposed(live, "E")
    approve(live, first)
    with pytest.raises(Refused, match="is approved already"):
        proposed(live, "E")


def test_a_second_removal_that_an_earlier_release_stored_cannot_be_approved(live, monkeypatch):
    monkeypatch.setattr(rulings, "other_removals", lambda *_: {})
    first, second = proposed(live), proposed(live, day=MAY_8)
    deciding.approve(live.approver, second.rebalance, second.rebalance.run.result_hash)
    approve(live, first)
    with pytest.raises(Refused, match="is published already"):
        publish(live.approver, live.settled(second).rebalance, accept_new_data=True)


def test_a_case_and_a_required_removal_do_not_repeat_each_other(empty_desk):
    desk, index, day = empty_desk, "b3-inverse-risk", date(2025, 6, 27)
    exchange = Exchange(index, "2025-06-20", *stocks(4), until="2025-06-25")
    desk.load(exchange.add("fx", date="2025-06-20", currency="BRL", per_usd=5.0))
    desk.published(date(2025, 6, 20), index)
    desk.add(designations="date,company_id,name,value\n2025-06-24,S02,exceptional_status,true\n")
    case = record_case(desk.analyst, "S02", "fraud", EVIDENCE)
    required = preparing.prepare_required_removal(desk.analyst, index, day)
    assert f"removal of {case.company_name} on" in str(required)
    with pytest.raises(Refused, match="already being removed"):
        rulings.propose(desk.analyst, case, [index], "remove", day, REASON)
    with pytest.raises(Refused, match="already being removed"):
        preparing.prepare_required_removal(desk.analyst, index, day)
    named = (desk.settled(required).company_names, required.company_ids)
    Rebalance.objects.update(company_names="", company_ids=[])
    import_module("indexapp.rebalances.migrations.0006_name_required_removals").name_companies(apps, None)
    assert (desk.settled(required).company_names, required.company_ids) == named
    deciding.withdraw(desk.analyst, required, "The case covers it")
    rulings.propose(desk.analyst, case, [index], "remove", day, REASON)
    with pytest.raises(Refused, match="already being removed"):
        preparing.prepare_required_removal(desk.analyst, index, day)


@pytest.mark.django_db(transaction=True)
def test_of_two_cases_that_propose_at_the_same_moment_one_is_refused(live):
    cases, together = [record_case(live.analyst, "B", "fraud", EVIDENCE) for _ in range(2)], Barrier(2)

    def propose(case):
        together.wait()
        try:
            rulings.propose(live.analyst, case, ["sp500-esg"], "remove", MAY_7, REASON)
        except Refused as error:
            return str(error)
        finally:
            connection.close()
        return ""

    with ThreadPoolExecutor(2) as pool:
        taken, refused = sorted(pool.map(propose, cases))
    assert (taken, "already being removed" in refused, Ruling.objects.count()) == ("", True, 1)
