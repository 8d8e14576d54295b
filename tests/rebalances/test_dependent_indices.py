"""north-america-esg is the constituents of united-states-esg and canada-esg."""

import pytest

from indexapp.core.errors import Refused
from indexapp.core.jobs import run_job
from indexapp.distribution.proformas import publish
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding, preparing
from tests.committee import EFFECTIVE, WEIGHTS, sample

COMPOSITE = (EFFECTIVE, "north-america-esg")


@pytest.fixture
def continent(empty_desk):
    market = sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    empty_desk.load(market.new_list("2018-01-02", "G", "sp-canada-largemidcap"))
    return empty_desk


def component(index_id="united-states-esg"):
    return Rebalance.objects.get(index_id=index_id)


def test_preparing_a_composite_prepares_its_components_and_names_their_results(continent, page):
    run = continent.draft(*COMPOSITE).run
    assert run.constituents()["weight"].to_dict() == pytest.approx(WEIGHTS)
    assert {each["index"]: each["hash"] for each in run.rests_on} == {
        index_id: component(index_id).run.result_hash for index_id in ("united-states-esg", "canada-esg")
    }
    assert "must be published first" in page(continent.analyst).get(run.rebalance.get_absolute_url()).text


def test_it_calculates_them_first_if_its_job_is_taken_first(continent):
    composite = preparing.prepare(continent.analyst, "north-america-esg", EFFECTIVE)
    run_job(composite.job_id)
    assert set(Rebalance.objects.values_list("status", flat=True)) == {"draft"}


def test_it_cannot_be_published_before_them(continent):
    composite = continent.approved(*COMPOSITE)
    for index_id in ("united-states-esg", "canada-esg"):
        with pytest.raises(Refused, match="cannot be published before"):
            publish(continent.approver, composite)
        submitted = deciding.submit(continent.analyst, component(index_id))
        publish(continent.approver, deciding.approve(continent.approver, submitted, submitted.run.result_hash))
    assert publish(continent.approver, composite).status == "published"


def test_its_approval_is_voided_when_a_component_changes(continent):
    composite = continent.approved(*COMPOSITE)
    continent.add(gss="date,company_id,status\n2025-03-03,D,non_compliant\n")
    continent.recalculated(component())
    composite = continent.settled(composite)
    assert (composite.status, composite.valid_approvals().count()) == ("draft", 0)
    assert "D" not in composite.run.constituents().index


def test_it_fails_by_name_when_a_component_is_withdrawn(continent):
    composite = continent.approved(*COMPOSITE)
    deciding.withdraw(continent.analyst, component(), "Wrong list")
    assert (
        "States LargeMidCap ESG Index for 2025-04-30, which nobody has prepared" in continent.settled(composite).ending
    )
    assert continent.recalculated(composite).status == "draft"
