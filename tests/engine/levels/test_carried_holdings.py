"""A back-test carries its holdings forward; a live rebalance works them out afresh. No digit may differ."""

import pytest
from pandas.testing import assert_frame_equal

from methodologies import current_holdings
from methodologies.levels.current import HoldingsTracker, baskets_needed_from
from tests.engine.levels.desk import Desk, basket, event, index
from tests.engine.levels.random_markets import random_market


@pytest.mark.parametrize(("seed", "spin_offs"), [(0, "first_day"), (1, "next_rebalance"), (2, "next_reconstitution")])
@pytest.mark.parametrize("shares", ["float", "fixed"])
def test_carried_holdings_are_those_worked_out_afresh(seed, spin_offs, shares):
    desk, baskets = random_market(seed)
    definition, market, other = index(shares=shares, spin_offs=spin_offs), desk.market(), desk.market()
    holder = HoldingsTracker(definition, market)
    for day in (1, 3, 3, 7, 8, 11, 5, 12, 13, 18, 21, 22):
        for coming in (event(day, "removal"), event(day + 1, price=day, reference=day - 1)):
            afresh = current_holdings(definition, other, baskets, coming)
            assert_frame_equal(holder.going_into(baskets, coming).frame, afresh, check_exact=True)


@pytest.mark.parametrize(("seed", "spin_offs"), [(0, "first_day"), (1, "next_rebalance"), (2, "next_reconstitution")])
def test_the_baskets_before_the_last_reconstitution_that_an_event_sees_can_be_left_out(seed, spin_offs):
    desk, baskets = random_market(seed)
    definition, market, left_out = index(spin_offs=spin_offs), desk.market(), set()
    for day in (2, 8, 12, 13, 14, 20, 21, 22):
        for coming in (event(day, "removal"), event(day + 1, price=day, reference=day - 1)):
            since = baskets_needed_from([each.event for each in baskets], coming)
            felt = [each for each in baskets if each.event.effective_date >= since]
            left_out.add(len(baskets) - len(felt))
            whole, part = (current_holdings(definition, market, given, coming) for given in (baskets, felt))
            assert_frame_equal(part, whole, check_exact=True)
    assert left_out == {0, 2, 3}


def test_a_basket_that_arrives_for_an_earlier_day_is_not_missed():
    holder, first = HoldingsTracker(index(), market := Desk().market()), basket()
    assert list(holder.going_into([first], event(4, "removal")).index) == ["A", "B", "C"]
    baskets = [first, basket(2, "AB", "removal")]
    assert list(holder.going_into(baskets, event(5, "removal")).index) == ["A", "B"]
    assert list(current_holdings(index(), market, [first], event(5, "removal")).index) == ["A", "B", "C"]
