from contextlib import nullcontext
from datetime import date

import pytest

from methodologies import MethodologyError, catalogue_definition, catalogue_ids, rebalance, rests_on
from methodologies.quality import needs_of, readiness
from tests.engine.markets import EVERY_LIST, GLOBAL_1200, Line, Sample

DAY = date(2025, 6, 30)


def gaps(sample, index="sp500-esg"):
    return [gap.text for gap in readiness(catalogue_definition(index), sample.market(), DAY).gaps if gap.blocks]


def test_a_complete_market_is_ready_for_its_last_reconstitution():
    found = readiness(catalogue_definition("sp500-esg"), Sample(Line("A")).market(), DAY)
    assert found.ready and found.event.effective_date == date(2025, 4, 30)


@pytest.mark.parametrize(
    ("dataset", "unwanted", "gap"),
    [
        ("gss", lambda row: True, "No gss dataset."),
        ("memberships", lambda row: row["universe"] == "sp500", "No list of sp500."),
        (
            "memberships",
            lambda row: row["universe"] == GLOBAL_1200,
            f"No list of {GLOBAL_1200}, which its rules compare with.",
        ),
        ("prices", lambda row: row["date"] < "2025-06", "No close by 2025-03-31 for 1 of 1 member: A."),
    ],
)
def test_a_gap_is_named_where_the_calculation_fails(dataset, unwanted, gap):
    sample = Sample(Line("A")).drop(dataset, unwanted)
    assert gaps(sample) == [gap]
    with pytest.raises(MethodologyError):
        sample.rebalance()


def test_a_list_that_cannot_be_read_is_a_gap():
    [gap] = gaps(Sample(Line("A")).new_list("2025-01-02", ["A", "ghost"]))
    assert "'ghost' is not in securities" in gap
    late = Sample(Line("A")).drop("memberships", lambda row: row["universe"] == "sp500")
    [gap] = gaps(late.new_list("2025-01-02", ["A"], announced="2025-06-02"))
    assert "none is announced by 2025-04-30" in gap


@pytest.mark.parametrize(("fixing", "ready"), [("london", False), ("sydney", True)])
def test_a_currency_with_the_sydney_fixing_needs_that_one(fixing, ready):
    index = catalogue_definition("sp500-esg").model_copy(update={"currencies": ("AUD",), "sydney_fixing": ("AUD",)})
    sample = Sample(Line("A")).add("fx", date="2025-03-31", currency="AUD", per_usd=1.5, fixing=fixing)
    assert readiness(index, sample.market(), DAY).ready == ready


def test_a_foreign_line_needs_its_rate():
    sample = Sample(Line("A"), Line("B", currency="CHF"))
    assert gaps(sample) == ["No FX rate for CHF by 2025-03-31."]
    assert gaps(sample.add("fx", date="2025-03-31", currency="CHF", per_usd=0.9)) == []


def test_scores_of_another_provider_do_not_count():
    sample = Sample(Line("A", score=None), padding=False)
    sample.add("esg_scores", date="2025-01-02", company_id="A", score=50, provider="Other")
    assert gaps(sample) == ["esg_scores has no score from S&P Global by 2025-03-31."]


def test_a_year_of_volatility_needs_a_year_of_prices():
    sample = Sample(Line("A", currency="BRL", lists=("sp-brazil-bmi",)), days=("2025-01-02", "2025-02-03"))
    assert any("12 months of prices" in text for text in gaps(sample, "b3-low-volatility"))


def test_every_index_names_its_lists_and_waits_for_those_it_rests_on():
    market = Sample(Line("A", lists=("other",)), padding=False, days=["2025-06-30"]).market()
    for definition in map(catalogue_definition, catalogue_ids()):
        found = readiness(definition, market, DAY)
        kinds = {gap.kind for gap in found.gaps}
        assert needs_of(definition, found.event).lists and "universe" in kinds, definition.id
        assert ("component" in kinds) == bool(rests_on(definition, found.event.effective_date)), definition.id


def test_a_gics_code_that_the_rules_cannot_use_is_a_gap():
    found = readiness(catalogue_definition("sp500-esg"), Sample(Line("A"), Line("B", gics="45")).market(), DAY)
    cause, extent = found.gaps
    assert not found.ready and "needs the industry group of B" in cause.text
    assert extent.text == "Only part of a GICS code for 1 of 2 members: B."


def test_a_fault_in_a_rule_stops_only_its_index(monkeypatch):
    monkeypatch.setattr("methodologies.quality.trial.rebalance", lambda *_, **__: 1 / 0)
    [gap] = gaps(Sample(Line("A")))
    assert "unexpected error" in gap


def test_a_new_version_of_a_definition_is_tried_anew_on_the_same_market():
    market, index = Sample(Line("A", category="thermal_coal_power", revenue=4)).market(), "sp500-esg"
    assert readiness(catalogue_definition(index), market, DAY).ready
    euro = catalogue_definition(index).model_copy(update={"currencies": ("EUR",)})
    assert not readiness(euro, market, DAY).ready


@pytest.mark.parametrize("facts", [{}, {"gics": "45"}, {"gics": "4510"}, {"score": None}, {"status": None}])
def test_on_a_small_market_ready_and_a_calculation_that_succeeds_agree_for_every_index(facts):
    definitions = list(map(catalogue_definition, catalogue_ids()))
    lists = {*(each.parent for each in definitions), *EVERY_LIST}
    market, ready = Sample(*(Line(name, lists=tuple(lists), **facts) for name in "AB")).market(), set()
    for definition in definitions:
        found = readiness(definition, market, DAY)
        ready |= {definition.id} if found.ready else set()
        with nullcontext() if found.ready else pytest.raises(MethodologyError):
            rebalance(definition, market, found.event)
    assert ("sp500-esg" in ready) == (facts in ({}, {"gics": "4510"}))
