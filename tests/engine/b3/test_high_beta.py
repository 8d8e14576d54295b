import numpy as np
import pytest

from methodologies import CalculationError, DataError
from tests.engine.b3.exchange import Exchange, held, names, stocks, verdicts


def high_beta(betas):
    """Each stock's daily return is its beta times the benchmark's."""
    sample = Exchange("b3-high-beta", "2025-06-20", *stocks(len(betas)))
    days = sample.quotes["S01"].index
    moves = np.random.default_rng(0).normal(0, 0.005, len(days))
    for quotes, beta in zip(sample.quotes.values(), betas, strict=True):
        quotes["close"] = 10 * np.cumprod(1 + beta * moves)
    for day, level in zip(days, np.cumprod(1 + moves), strict=True):
        sample.add(
            "benchmark_levels", date=day, universe="sp-brazil-bmi", return_type="pr", currency="BRL", level=level
        )
    return sample


def solved(betas):
    found = verdicts(high_beta(betas).run(), "caps")
    return found["after"].tolist(), found["target"].iloc[0]


def test_the_highest_betas_are_weighted_by_beta():
    betas = [1.3 + n / 100 for n in range(27)]
    result = high_beta(betas).run()
    assert result.measures["beta"].tolist() == pytest.approx(betas)
    assert held(result) == names(*range(3, 28))
    assert result.constituents["weight"].tolist() == pytest.approx([beta / sum(betas[2:]) for beta in betas[2:]])


def test_a_cap_alone_is_enough_if_the_beta_stays_above_the_target():
    assert solved([4.0] + [1.4] * 12) == (pytest.approx([0.1] + [0.075] * 12), 1.3)


def test_a_shortfall_moves_weight_to_the_betas_above_the_target():
    # 60% at 1.5 and 40% at 1.0 make 1.3.
    assert solved([1.5] * 8 + [1.0] * 20)[0] == pytest.approx([0.6 / 8] * 8 + [0.4 / 17] * 17)


def test_the_target_holds_after_a_name_is_capped():
    # With the first at 10%, 0.2 + 1.35 x + 1.0 (0.9 - x) = 1.3 gives x = 4/7.
    weights, target = solved([2.0] + [1.35] * 7 + [1.0] * 17)
    assert (weights, target) == (pytest.approx([0.1] + [4 / 49] * 7 + [(0.9 - 4 / 7) / 17] * 17), 1.3)


def test_a_target_out_of_reach_falls_by_hundredths():
    # At most 50% can be at 1.51, which makes 1.255.
    share = 0.25 / 0.51
    assert solved([1.51] * 5 + [1.0] * 20) == (pytest.approx([share / 5] * 5 + [(1 - share) / 20] * 20), 1.25)


def test_with_no_beta_at_the_target_it_falls_until_the_plain_weights_meet_it():
    assert solved([1.105] * 10) == (pytest.approx([0.1] * 10), 1.1)


def test_nine_names_cannot_meet_the_cap():
    with pytest.raises(CalculationError, match="9 securities cannot total 100%"):
        high_beta([1.5] * 9).run()


@pytest.mark.parametrize("kept", [slice(100, None), slice(None, -30)], ids=["starts late", "ends early"])
def test_a_benchmark_that_does_not_cover_the_year_is_an_error(kept):
    sample = high_beta([1.5] * 10)
    sample.rows["benchmark_levels"] = sample.rows["benchmark_levels"][kept]
    with pytest.raises(DataError, match="The benchmark sp-brazil-bmi has no price level in BRL"):
        sample.run()


def test_a_gap_in_the_benchmark_is_a_warning():
    sample = high_beta([1.5] * 10)
    day = sample.rows["benchmark_levels"].pop(200)["date"].date()
    assert any(notice.level == "warning" and str(day) in notice.text for notice in sample.run().notices)


def test_with_no_official_level_the_benchmark_is_calculated_from_its_members():
    sample = high_beta([1.5] * 10)
    del sample.rows["benchmark_levels"]
    assert sample.run().measures["beta"].tolist() == pytest.approx([1] * 10)
    with pytest.raises(DataError, match="The benchmark ibovespa has no price level"):
        sample.run(overrides={"beta.benchmark": "ibovespa"})
