from datetime import date

import pytest
from django.db import IntegrityError, transaction

from indexapp.accounts.services import add_person
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.indices.backtests import request_backtest
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.models import BacktestResult, DailyClose, StoredDefinition
from indexapp.whatifs import drafts
from indexapp.whatifs.services import deciding, editing
from methodologies import DefinitionError, catalogue_definition
from methodologies.definitions.exchange import definition_hash, from_yaml
from tests.closes.market import daily_sample, levels, prices
from tests.committee import EFFECTIVE, WEIGHTS
from tests.whatifs.steps import NARROW, NARROW_WEIGHTS, approved, compared, edited, ready

NEXT_YEAR = date(2026, 4, 30)


@pytest.fixture
def desk(empty_desk):
    market = daily_sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    empty_desk.load(market.new_list("2018-01-02", "G", "sp-canada-largemidcap"))
    return empty_desk


def weights(rebalance):
    return rebalance.run.constituents()["weight"].to_dict()


def test_a_new_index_is_listed_entitled_rebalanced_closed_and_delivered(desk, api, page):
    whatif = ready(desk)
    for index_id, name, cause in (("sp500-esg", "N", "with the id"), ("n", "s&p 500 esg index", "named")):
        with pytest.raises(Refused, match=f"already an index {cause}"):
            deciding.propose_index(desk.analyst, whatif, index_id, name, "Narrower.")
    with pytest.raises(InvalidInput, match="lower-case words"):
        deciding.propose_index(desk.analyst, whatif, "../n", "N", "Narrower.")
    whatif = deciding.propose_index(desk.analyst, whatif, "narrow", "Narrow ESG", "Narrower.")
    signed = page(desk.approver).get(f"{whatif.get_absolute_url()}definition.yaml?proposal").content
    assert definition_hash(from_yaml(signed, "proposal").definition) == whatif.proposal_hash
    with pytest.raises(DefinitionError, match="no index 'narrow'"):
        desk.draft(EFFECTIVE, "narrow")
    approved(desk, whatif)

    rebalance = desk.published(EFFECTIVE, "narrow")
    assert rebalance.status == "effective" and weights(rebalance) == pytest.approx(NARROW_WEIGHTS)
    assert BacktestResult.objects.get().backtest.index_id == "narrow"
    assert definition_of("sp500-esg") == catalogue_definition("sp500-esg")
    client = add_person(None, "fund", ["client"], indices=["narrow"], must_change_password=False)[0]
    (listed,) = api(client).get("/api/v1/indices/").json()["results"]
    assert (listed["name"], listed["tickers"], listed["launch_date"]) == ("Narrow ESG", {}, None)
    assert api(client).get("/api/v1/indices/narrow/levels/").json()["results"][-1]["pr"] == pytest.approx(100)
    assert b"Narrow ESG" in api(client).get(f"/api/v1/rebalances/{rebalance.pk}/proforma.sdc").content
    assert "Narrow ESG" in page(client).get("/portal/").text
    for_client, for_us = (page(user).get("/indices/narrow/methodology/").text for user in (client, desk.analyst))
    assert "The committee's" in for_client and "what-if" not in for_client.lower() and "Edited by" not in for_client
    assert "Edited by analyst; approved by approver" in for_us
    with pytest.raises(IntegrityError), transaction.atomic():
        StoredDefinition.objects.update(definition="{}")


def test_approval_is_by_others_of_exactly_that_definition(desk, make_user, settings):
    settings.APPROVAL_QUORUM = 2
    both, second = make_user("both", "analyst", "approver"), make_user("second", "approver")
    whatif = deciding.propose_index(desk.analyst, ready(desk), "narrow", "Narrow", "Narrower.")
    first_hash = whatif.proposal_hash
    assert approved(desk, whatif).status == "submitted" and "narrow" not in index_ids()
    assert deciding.awaiting(second) == [whatif] and deciding.awaiting(desk.approver) == []
    with pytest.raises(Refused, match="already"):
        approved(desk, whatif)
    assert edited(desk, whatif, NARROW).status == "submitted"

    whatif = editing.edit(both, whatif, lambda draft: drafts.removed(draft, "worst-scores"))
    assert whatif.status == "draft" and "voided the approval of approver" in audit.history(whatif).last().summary
    with pytest.raises(Refused, match="Compare the what-if"):
        deciding.propose_index(desk.analyst, whatif, "narrow", "Narrow", "Narrower.")
    compared(desk, whatif)
    whatif = deciding.propose_index(desk.analyst, whatif, "narrow", "Narrow", "Narrower.")
    with pytest.raises(NotAllowed, match="someone else"):
        deciding.approve(both, whatif, whatif.proposal_hash)
    with pytest.raises(Refused, match="not that of the present proposal"):
        deciding.approve(second, whatif, first_hash)
    assert deciding.approve(second, whatif, whatif.proposal_hash).status == "submitted"
    assert approved(desk, whatif).adopted_as.approvers == ["second", "approver"] and "narrow" in index_ids()
    with pytest.raises(Refused, match="this one is adopted"):
        edited(desk, whatif, NARROW)


def test_a_version_leaves_what_is_published_and_reopens_what_is_not(desk):
    published, whatif = desk.published(), ready(desk)
    with pytest.raises(Refused, match="published up to 2025-05-06"):
        deciding.propose_version(desk.analyst, whatif, date(2025, 5, 6), "Narrower.")
    whatif = deciding.propose_version(desk.analyst, whatif, date(2025, 5, 7), "Narrower.")
    desk.add(prices=prices("2025-05-07"))
    with pytest.raises(Refused, match="published up to 2025-05-07"):
        approved(desk, whatif)
    deciding.reject(desk.approver, whatif, "Overtaken.")
    whatif = deciding.propose_version(desk.analyst, whatif, NEXT_YEAR, "Narrower.")
    rival = deciding.propose_version(desk.analyst, ready(desk, changes=[{"remove": "msa-bar"}]), NEXT_YEAR, "No bar.")
    desk.add(prices=prices("2026-03-31"))
    waiting, before = desk.approved(NEXT_YEAR), levels()
    assert weights(waiting) == pytest.approx(WEIGHTS)

    approved(desk, whatif)
    waiting = desk.settled(waiting)
    assert waiting.status == "draft" and not waiting.valid_approvals()
    assert weights(waiting) == pytest.approx(NARROW_WEIGHTS)
    assert weights(desk.draft()) == pytest.approx(weights(published))
    assert levels() == before and not DailyClose.objects.filter(revision__gt=1)
    with pytest.raises(Refused, match="has changed since this was proposed"):
        approved(desk, rival)


def test_a_version_is_refused_where_it_would_reach_back_or_strand_a_rebalance(desk):
    def refused(cause, day=EFFECTIVE, changes=NARROW, **settings):
        whatif = edited(desk, editing.clone(desk.analyst, "sp500-esg"), changes)
        editing.edit(desk.analyst, whatif, lambda draft: drafts.with_settings(draft, settings))
        with pytest.raises(Refused, match=cause):
            deciding.propose_version(desk.analyst, whatif, day, "A change.")

    refused("cannot change the calendar and currencies", calendar="XLON", currencies=["GBP"])
    refused("cannot change the parent", changes=[{"set": {"universe.universe": "sp-global-1200"}}])
    refused("same rules", changes=[])
    refused("has a version dated 2024-04-30", day=date(2024, 4, 30))
    desk.draft()
    refused("Withdraw it first", changes=[{"set": {"annual-rebalance.reference.months_before": 2}}])


def test_a_components_version_counts_in_its_composite(desk):
    composite = desk.approved(EFFECTIVE, "north-america-esg")
    approved(desk, deciding.propose_version(desk.analyst, ready(desk, "united-states-esg"), EFFECTIVE, "Narrower."))

    backtest = request_backtest(desk.analyst, "north-america-esg")
    composite = desk.settled(composite)
    assert composite.status == "draft" and weights(composite) == pytest.approx(NARROW_WEIGHTS)
    assert backtest.result.events[0]["constituents"] == len(NARROW_WEIGHTS)
    assert len(catalogue_definition("united-states-esg").versions) + 1 == len(
        definition_of("united-states-esg").versions
    )
