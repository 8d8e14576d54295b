from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from methodologies import Market, State, calculate_levels, current_holdings, describe_change
from tests.engine.levels.desk import DAYS, event, index
from tests.engine.levels.random_markets import COUNT, naive_levels, random_market

LAST = DAYS[COUNT - 1]
pytestmark = [pytest.mark.parametrize("seed", range(7)), pytest.mark.parametrize("shares", ["float", "fixed"])]


@cache
def sample(seed, still=False):
    desk, baskets = random_market(seed, still=still)
    return desk, desk.market(), baskets


def varied(seed, shares):
    keep = ["first_day", "next_rebalance", "next_reconstitution"][seed % 3]
    return index(shares=shares, currencies=("USD", "EUR"), spin_offs=keep)


def test_no_event_or_rebalance_moves_the_level_at_unchanged_prices(seed, shares):
    _, market, baskets = sample(seed, still=True)
    history = calculate_levels(varied(seed, shares), market, baskets, LAST)
    assert history.divisor_log["cause"].nunique() >= 6
    np.testing.assert_allclose(history.levels["pr"], 1000, rtol=1e-12)


def test_a_naive_calculation_agrees(seed, shares):
    desk, market, baskets = sample(seed)
    levels = calculate_levels(index(shares=shares), market, baskets, LAST).levels
    np.testing.assert_allclose(levels[["pr", "tr", "ntr"]], naive_levels(desk, baskets, shares == "float"), rtol=1e-12)


def test_day_by_day_gives_the_digits_of_one_pass(seed, shares):
    _, market, baskets = sample(seed)
    definition = varied(seed, shares)
    whole = calculate_levels(definition, market, baskets, LAST)
    steps = [calculate_levels(definition, market, baskets, DAYS[0])]
    for before, day in pairwise(DAYS[:COUNT]):
        state = State.from_json(steps[-1].state(before).to_json())
        assert state == whole.state(before)
        assert steps[-1].holdings(before, "open").equals(whole.holdings(before, "open"))
        steps.append(calculate_levels(definition, market, baskets, day, start=state))
        assert steps[-1].holdings(day).equals(whole.holdings(day))
    assert_frame_equal(pd.concat([step.levels for step in steps], ignore_index=True), whole.levels, check_exact=True)
    log = pd.concat([step.divisor_log for step in steps]).sort_values("currency", ascending=False, kind="stable")
    assert_frame_equal(log.reset_index(drop=True), whole.divisor_log, check_exact=True)


def test_the_log_and_the_holdings_account_for_the_level(seed, shares):
    _, market, baskets = sample(seed)
    history = calculate_levels(varied(seed, shares), market, baskets, LAST, currencies=["USD"])
    log, levels = history.divisor_log, history.levels
    assert log["divisor_before"].tolist() == [levels["divisor"][0], *log["divisor_after"][:-1]]
    assert log["divisor_after"].iloc[-1] == levels["divisor"].iloc[-1]
    np.testing.assert_allclose(log["value_before"] / log["divisor_before"], log["value_after"] / log["divisor_after"])
    assert all(row.security_id in describe_change(row) for row in log.itertuples())
    for t in range(COUNT - 1):
        for at, divisor in (("close", levels["divisor"][t]), ("open", levels["divisor"][t + 1])):
            lines = history.holdings(DAYS[t], at)
            value = (lines["close"] * lines["fx"] * lines["index_shares"]).sum()
            assert value / divisor == pytest.approx(levels["pr"][t], rel=1e-12)
            np.testing.assert_allclose(lines[["shares", "iwf", "factor", "awf"]].prod(axis=1), lines["index_shares"])


def test_current_holdings_are_those_of_the_levels(seed, shares):
    _, market, baskets = sample(seed)
    definition = varied(seed, shares)
    history = calculate_levels(definition, market, baskets, LAST)
    for day in (0, 7, 8, 13, 22):
        current = current_holdings(definition, market, baskets, event(23, price=day))
        figures = ["weight", "index_shares", "awf"]
        assert_frame_equal(current[figures], history.holdings(DAYS[day])[figures], rtol=1e-12)


def test_row_order_changes_no_digit(seed, shares):
    desk, market, baskets = sample(seed)
    shuffled = Market.from_frames({name: rows.sample(frac=1, random_state=1) for name, rows in desk.frames().items()})
    levels = calculate_levels(index(shares=shares), market, baskets, LAST).levels
    assert calculate_levels(index(shares=shares), shuffled, baskets[::-1], LAST).levels.equals(levels)
