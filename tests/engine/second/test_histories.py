"""The engine's ten-year histories agree with the second calculations on every day."""

from collections import Counter

import pytest

from methodologies.levels.opening import Opening
from tests.engine.second import vix
from tests.engine.second.book import calculate
from tests.engine.second.comparison import compare, compare_vix, engine_runs, engine_vix, market_of
from tests.engine.second.days import FIRST
from tests.engine.second.facts import Facts
from tests.engine.second.families import PLANS, indices
from tests.engine.second.reach import kinds_met
from tests.engine.second.world import World

SEED = 1
EVERY_KIND = {
    *("dividend", "special dividend", "split", "rights in the money", "rights out of the money", "spin-off"),
    *("delisting", "delisting at a price", "change of shares", "change of IWF", "parent addition", "parent deletion"),
    *("change of listing", "change of domicile", "MSA removal", "change of Global Compact status"),
    *("exceptional status", "halt", "event on a holiday", "second line"),
}
# The other families take only home listings, so their markets' receipts must stay out.
BESIDES = {"esg": {"USD", "CAD"}, "thematic": {"receipt", "USD", "CAD", "GBP", "BRL"}}


@pytest.mark.parametrize("family", PLANS)
def test_holdings_and_levels_agree_each_day(family):
    world = World(PLANS[family], SEED)
    facts, met = Facts(world.rows), set()
    own = indices(family, facts)
    engine = engine_runs(market_of(world), [index.id for index in own])
    for index in own:
        run = calculate(index, FIRST)
        found = compare(index, run, engine[index.id].history)
        assert found.difference == ""
        assert found.days > 2450
        met |= kinds_met(world, facts, run)
    assert (EVERY_KIND | BESIDES.get(family, set())) - met == set()


def test_the_comparison_fails_on_an_engine_that_ignores_rights(monkeypatch):
    adjust = Opening._adjust
    monkeypatch.setattr(
        Opening, "_adjust", lambda self, action, line: action.kind == "rights" or adjust(self, action, line)
    )
    world = World(PLANS["ipsa"], SEED)
    (index,) = indices("ipsa", Facts(world.rows))
    run = calculate(index, FIRST)
    found = compare(index, run, engine_runs(market_of(world), [index.id])[index.id].history)
    struck = (
        day for day, kind, line in world.log if kind == "rights in the money" and line in run.weights.get(day, ())
    )
    assert f"on {next(struck)}" in found.difference


def test_the_vix_agrees_through_ten_years_of_rolls():
    quotes, rates, troubles = vix.random_quotes(SEED)
    expected = vix.series(quotes, rates)
    assert compare_vix(expected, engine_vix(quotes, rates)).difference == ""
    seen = Counter((troubles[moment], status) for moment, (status, _) in expected.items())
    assert all(seen[trouble, "republished"] for trouble in vix.TROUBLES[:3]) and seen["outside the hours", "closed"]
    calculated = [moment.date() for moment, (status, _) in expected.items() if status == "calculated"]
    assert len({vix.terms(day)[0] for day in calculated}) > 120
