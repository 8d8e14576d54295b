"""The rules of signing, shown on a rebalance."""

import re

import pytest
from django.db import IntegrityError, transaction
from django.db.transaction import TransactionManagementError

from indexapp.core.errors import NotAllowed, Refused
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import queue_import, withdraw
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services import deciding
from indexapp.signing.models import Signature
from indexapp.signing.services import sign

D_BREAKS_THE_COMPACT = "date,company_id,status\n2025-03-03,D,non_compliant\n"


@pytest.fixture
def both(make_user):
    return make_user("both", "analyst", "approver")


def test_a_signature_keeps_what_was_shown_and_the_database_will_not_change_it(desk):
    rebalance = desk.approved()
    (signature,) = Signature.objects.on(rebalance)
    terms = {term["label"]: term["text"] for term in signature.terms}
    assert (signature.digest, terms["Constituents"], terms["Deleted"]) == (rebalance.run.result_hash, "5", "None")
    assert terms["Added"].startswith("A Inc. (40.0%), G Inc. (23.0%), B Inc. (22.0%)")
    for change in (lambda: Signature.objects.update(comment="no"), Signature.objects.all().delete):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change()


def test_whoever_imported_the_data_that_changed_a_result_cannot_sign_it(desk, both):
    rebalance = desk.draft()
    queue_import(both, "Compact", [("gss.csv", D_BREAKS_THE_COMPACT.encode())])
    desk.settled(rebalance)
    rebalance = deciding.submit(desk.analyst, desk.recalculated(rebalance))
    with pytest.raises(NotAllowed, match="brought data that changed its result"):
        deciding.approve(both, rebalance, rebalance.run.result_hash)


def test_nor_whoever_withdrew_it(desk, both):
    desk.add(gss=D_BREAKS_THE_COMPACT)
    rebalance = desk.draft()
    withdraw(both, Import.objects.latest("pk"), "The wrong company.")
    rebalance = deciding.submit(desk.analyst, desk.recalculated(rebalance))
    with pytest.raises(NotAllowed, match="someone else must approve"):
        deciding.approve(both, rebalance, rebalance.run.result_hash)


def test_a_page_whose_terms_are_out_of_date_signs_nothing_and_says_what_is_new(desk, page):
    rebalance, session = desk.submitted(), page(desk.approver)
    address = rebalance.get_absolute_url()
    form = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]+)"', session.get(address).text))
    Rebalance.objects.filter(pk=rebalance.pk).update(client_notice="Trade a day early.")
    answer = session.post(f"{address}approve/", form, follow=True).text
    assert "nothing was signed. What is new: Notice to clients: Trade a day early. Review" in answer
    assert not rebalance.approvals.exists()


def test_what_was_shown_of_one_proposal_does_not_sign_another(desk):
    first, second = desk.submitted(), desk.submitted()
    with pytest.raises(Refused, match="nothing was signed"):
        deciding.approve(desk.approver, second, second.run.result_hash, shown=[RebalanceProposal(first).shown])


def test_a_digest_that_is_not_the_proposals_is_refused(desk):
    with pytest.raises(Refused, match="not that of this rebalance"):
        sign(desk.approver, RebalanceProposal(desk.submitted()), digest="0" * 64)


def test_signing_outside_a_transaction_is_a_programming_error(transactional_db, approver):
    with pytest.raises(TransactionManagementError):
        sign(approver, RebalanceProposal(Rebalance(pk=1)))
