from datetime import date

import pytest

from methodologies import (
    CalculationError,
    Decisions,
    Exemption,
    Removal,
    Upstream,
    backtest,
    backtest_many,
    catalogue_definition,
    event_on,
    in_order,
    installed_catalogue,
    parent_levels,
    parent_universes,
    rebalance,
    rests_on,
    upstream_event,
    with_overrides,
)
from methodologies.cli.main import main
from tests.engine.markets import GLOBAL_LISTS, START, Line, Sample, excluded, weights

US, CANADA = "sp-united-states-largemidcap", "sp-canada-largemidcap"
PARTS = ("united-states-esg", "canada-esg")
INDEX, DAY = catalogue_definition("north-america-esg"), date(2025, 4, 30)
EVENT = event_on(INDEX, DAY)


def sample():
    """Each line has an industry group to itself. Half of C's float counts in Canada."""
    return Sample(
        Line("A", 50, gics="1010", lists=(US, *GLOBAL_LISTS)),
        Line("B", 30, gics="1510", lists=(US, *GLOBAL_LISTS)),
        Line("C", 40, gics="2010", lists=GLOBAL_LISTS),
        Line("D", 100, gics="2020", lists=(CANADA, *GLOBAL_LISTS), status="non_compliant"),
    ).new_list(START, "C", CANADA, factor=0.5)


def components(market, day=DAY):
    return {name: Upstream.of(rebalance(d := catalogue_definition(name), market, event_on(d, day))) for name in PARTS}


def test_a_composite_holds_its_components_at_fmc_and_says_what_it_rests_on():
    market = sample().market()
    upstream = components(market)
    result = rebalance(INDEX, market, EVENT, upstream=upstream)
    assert weights(result) == {"A": 0.5, "B": 0.3, "C": 0.2}
    assert result.lines["parent_weight"].to_dict() == {"A": 0.25, "B": 0.15, "C": 0.1, "D": 0.5}
    assert (
        result.reasons()["D"]
        == "Not a constituent of canada-esg after 2025-04-30: its rule global-compact excludes it."
    )
    assert result.rests_on == {name: each.hash for name, each in upstream.items()}
    assert rebalance(INDEX, market, EVENT).rests_on == result.rests_on


def test_a_missing_or_stale_component_is_refused():
    market = sample().market()
    with pytest.raises(CalculationError, match="united-states-esg for 2025-04-30, which is not given"):
        rebalance(INDEX, market, EVENT, upstream={})
    with pytest.raises(CalculationError, match="not on that of united-states-esg for 2024-04-30"):
        rebalance(INDEX, market, EVENT, upstream=components(market, date(2024, 4, 30)))


def test_order():
    assert rests_on(INDEX, DAY) == PARTS
    assert in_order(["world-esg", "canada-esg"]) == ["canada-esg", "world-esg"]
    assert in_order([INDEX.id], with_upstream=True) == [*PARTS, INDEX.id]
    assert {US, CANADA} < set(parent_universes(catalogue_definition("world-esg")))


def test_a_review_follows_a_component_whose_own_holiday_moved_its_date():
    event = event_on(INDEX, date(2026, 6, 19))
    assert upstream_event(catalogue_definition(PARTS[0]), event).effective_date == date(2026, 6, 18)
    data = sample().add("gss", date="2026-05-04", company_id="B", status="non_compliant")
    assert list(excluded(rebalance(INDEX, data.market(), event, "ABC"))) == ["B", "D"]


@pytest.mark.parametrize(("moves", "held"), [("2025-05-01", ["A", "B", "C"]), ("2025-05-02", ["A", "C"])])
def test_a_move_between_parents_deletes_unless_the_reconstitution_saw_it(moves, held):
    data = sample().new_list(moves, "A", US).new_list(moves, "BCD", CANADA)
    run = backtest(INDEX, data.market(), DAY, date(2025, 6, 30))
    assert list(run.history.holdings(date(2025, 5, 5)).index) == list(weights(run.results[-1])) == held


def test_components_run_once_and_their_removals_reach_the_composite():
    seen, removal = [], Removal(company_id="B", effective_date=date(2025, 5, 12))
    runs = backtest_many(
        map(catalogue_definition, (INDEX.id, *PARTS)),
        sample().market(),
        DAY,
        date(2025, 5, 30),
        progress=lambda done, total, event: seen.append((done, total)),
        decisions={PARTS[0]: Decisions(removals=[removal])},
    )
    assert seen == [(1, 3), (2, 3), (3, 3)]
    assert list(runs[INDEX.id].history.holdings(date(2025, 5, 13)).index) == ["A", "C"]


def test_a_market_gives_a_component_that_it_remembers_only_for_the_same_rules_and_decisions():
    market, last = sample().market(), date(2025, 5, 30)

    def held(**options):
        return list(backtest_many([INDEX], market, DAY, last, **options)[INDEX.id].history.weights(last).index)

    lenient = with_overrides(catalogue_definition(PARTS[1]), {"global-compact.excluded": ["watchlist"]}, DAY)
    kept_out = {PARTS[0]: Decisions(keep_out=[Exemption(security_id="B", reason="Why")])}
    assert held() == held() == ["A", "B", "C"]
    assert held(decisions=kept_out) == ["A", "C"]
    assert held(catalogue=installed_catalogue().with_definitions([lenient])) == ["A", "B", "C", "D"]


def test_the_parent_is_the_components_parents_together():
    market = sample().put("prices", date="2025-05-30", security_id="D", close=12).market()
    assert parent_levels(INDEX, market, DAY, date(2025, 5, 30), "USD")["pr"].iloc[-1] == pytest.approx(110)


def test_the_command_says_what_it_rests_on(tmp_path, capsys):
    assert main(["rebalance", INDEX.id, "--data", str(sample().folder(tmp_path)), "--effective", str(DAY)]) == 0
    assert "Rests on the result of canada-esg for 2025-04-30" in capsys.readouterr().err
