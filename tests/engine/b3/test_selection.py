from datetime import date

import pytest

from methodologies import CalculationError, DefinitionError, load_definition, with_overrides
from tests.engine.b3.exchange import Exchange, Stock, held, names, stocks, verdicts
from tests.engine.markets import weights

JUNE = "2025-06-20"
SMALL = {"selection.min_count": 0, "caps.stock_cap_pct": 100}


def low_volatility(count, **figures):
    """The number of a stock is its rank."""
    return Exchange("b3-low-volatility", JUNE, *stocks(count, **{"swing": lambda n: n / 1000} | figures))


@pytest.mark.parametrize(
    ("current", "selected"),
    [((), (5,)), ((6,), (6,)), ((7,), (5,)), ((5, 6), (5,))],
    ids=["the next best fills", "the buffer keeps rank 6", "rank 7 is outside it", "the buffer stops at the target"],
)
def test_of_20_four_are_automatic_five_are_taken_and_the_buffer_reaches_six(current, selected):
    assert held(low_volatility(20).run(names(*current), SMALL)) == names(1, 2, 3, 4, *selected)


def test_the_target_rounds_up_and_the_buffer_ranks_round_down():
    found = verdicts(low_volatility(23).run(names(7), SMALL), "selection")
    assert found.attrs["ranking"] == {
        "measure": "Volatility",
        "higher_is_better": False,
        "groups": {"": {"target": 6, "automatic": 4, "buffer": 6}},
    }
    assert found.loc["S07", ["rank", "current", "passed"]].tolist() == [7, True, False]


def test_the_minimum_count_is_25_or_all_there_are():
    assert held(low_volatility(26).run(names(26))) == names(*range(1, 26))
    assert low_volatility(12).run().notices[0].text == "Selection has only 12 securities to take, not 25."


def test_ties_go_to_the_larger_fmc_then_the_lower_id():
    assert held(low_volatility(8, swing=0.01, fmc=lambda n: 3e9 if n == 8 else 2e9).run((), SMALL)) == names(1, 8)


def test_low_volatility_weights_are_inverse_and_capped():
    found = weights(low_volatility(12, swing=lambda n: {1: 1e-5, 2: 2e-4}.get(n, 1e-4)).run())
    assert [found["S01"], found["S02"], found["S03"]] == pytest.approx([0.1, 0.45 / 10.5, 0.9 / 10.5], rel=1e-3)


def test_each_group_has_its_own_places_and_buffer(tmp_path):
    (tmp_path / "mine.yaml").write_text(
        """
        extends: b3-inverse-risk
        changes:
          - {after: share-class, add: {id: sector, kind: label, title: Sector, section: Groups, of: sector}}
          - after: sector
            add: {id: selection, kind: ranked, title: Selection, section: Groups, rank_by: [fmc], size: fmc,
                  group_by: sector,
                  groups: {Energy: {count: 2, automatic_rank: 1, buffer_rank: 3}, Materials: {count: 1}}}
        """
    )
    members = stocks(9, fmc=lambda n: 1e10 / n, about=lambda n: {"gics": str(10 + (n - 1) // 4 * 5)})
    sample = Exchange("b3-inverse-risk", JUNE, *members)
    sample.definition = load_definition(tmp_path / "mine.yaml")
    result = sample.run(names(3, 4, 6))
    found = verdicts(result, "selection")
    assert held(result) == names(1, 3, 5)
    assert found["outcome"][["S02", "S09"]].tolist() == ["displaced", "no_places"]
    assert found.loc["S06", ["group", "rank"]].tolist() == ["Materials", 2]
    assert found.attrs["ranking"]["groups"]["Energy"] == {"target": 2, "automatic": 1, "buffer": 3}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"selection.buffer_pct": 24}, "must not decrease"),
        ({"selection.count": 30}, "not both"),
        ({"liquidity.at_most": 9}, "give one of"),
    ],
)
def test_parameters_that_contradict_each_other_are_refused(override, message):
    with pytest.raises(DefinitionError, match=message):
        with_overrides(load_definition("b3-low-volatility"), override, date(2025, 6, 20))


def high_dividend(count, *extra, payers=99, **figures):
    """Yield and volatility both fall as the number rises."""
    usual = {"dividend": lambda n: (100 - n) / 100 * (n <= payers), "swing": lambda n: (100 - n) / 5000}
    return Exchange("b3-low-volatility-high-dividend", "2025-05-30", *stocks(count, **usual | figures), *extra)


@pytest.mark.parametrize(
    ("count", "payers", "selected"),
    [(71, 71, range(15, 37)), (50, 50, range(6, 26)), (30, 28, (*range(1, 16), *range(24, 29))),
     (60, 24, range(5, 25)), (30, 12, range(1, 13))],
    ids=["60% of 36", "20 from the half", "then other payers", "non-payers count", "too few payers"],
)  # fmt: skip
def test_the_calmest_of_the_high_yield_half(count, payers, selected):
    assert held(high_dividend(count, payers=payers).run()) == names(*selected)


def test_the_eligible_line_with_the_highest_yield_is_taken_and_equal_yields_go_to_the_designated_one():
    marked = {"designated": True}
    lines = [Stock("A3", company="A", dividend=1, about=marked), Stock("A4", company="A", dividend=1.01)]
    lines += [
        Stock("B3", company="B", dividend=0.1, close=1),
        Stock("B4", company="B", dividend=0.3, close=3, about=marked),
    ]
    lines += [Stock("C3", company="C", dividend=1), Stock("C4", company="C", dividend=2, traded=1)]
    assert held(high_dividend(7, *lines).run()) == names(*range(1, 8)) | {"A4", "B4", "C3"}


def test_yield_weights_are_capped_at_15_percent_and_a_rising_multiple_of_liquidity():
    # Two names take 30%. The other six have 12% of the liquidity, so they need a multiple of 5.83.
    sample = high_dividend(8, dividend=lambda n: 5 if n < 3 else 1, traded=lambda n: 44e7 if n < 3 else 2e7)
    result = sample.run()
    assert [weights(result)[name] for name in ("S01", "S08")] == pytest.approx([0.15, 0.7 / 6])
    assert result.notices[-1].text.endswith("step 2 of 2 the multiple of Six-month MDVT is 6.")


def test_momentum_relaxes_its_multiple_but_never_the_9_percent():
    # Ten giants take 90%. The other two have 2% of the FMC, so they need a multiple of 5.
    members = stocks(12, fmc=lambda n: 98e8 if n < 11 else 1e9)
    result = Exchange("b3-momentum", "2025-03-21", *members).run()
    assert [weights(result)[name] for name in ("S01", "S12")] == pytest.approx([0.09, 0.05])
    with pytest.raises(CalculationError, match="9% stock cap"):
        Exchange("b3-momentum", "2025-03-21", *members[:11]).run()


@pytest.mark.parametrize("index", ["b3-enhanced-value", "b3-quality"])
def test_the_stock_cap_the_sector_cap_and_the_floor_hold_together(index):
    sectors, sizes = ["40"] * 8 + ["10", "15"] * 4 + ["20", "25"], [4e9] * 8 + [1e9] * 8 + [4e10, 1e5]
    figures = {"about": lambda n: {"gics": sectors[n - 1]}, "fmc": lambda n: sizes[n - 1]}
    found = weights(Exchange(index, JUNE, *stocks(18, accounts={"eps": 1, "bvps": 5}, **figures)).run())
    assert [found[name] for name in ("S01", "S09", "S17", "S18")] == pytest.approx([0.05, 0.4995 / 8, 0.1, 0.0005])
