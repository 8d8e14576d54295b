"""A back-test carries its holdings forward; a live rebalance works them out afresh. No digit may differ."""

import pytest
from pandas.testing import assert_frame_equal

from methodologies import current_holdings
from methodologies.levels.current import Holder
from tests.engine.levels.desk import Desk, basket, event, index
from tests.engine.levels.random_markets import random_market


@pytest.mark.parametrize(("seed", "spin_offs"), [(0, "first_day"), (1, "next_rebalance"), (2, "next_reconstitution")])
@pytest.mark.parametrize("shares", ["float", "fixed"])
def test_carried_holdings_are_those_worked_out_afresh(seed, spin_offs, shares):
    desk, baskets = random_market(seed)
    definition, market, other = index(shares=shares, spin_offs=spin_offs), desk.market(), desk.market()
    holder = Holder(definition, market)
    for day in (1, 3, 3, 7, 8, 11, 5, 12, 13, 18, 21, 22):
        for coming in (event(day, "removal"), event(day + 1, price=day, reference=day - 1)):
            afresh = current_holdings(definition, other, baskets, coming)
            assert_frame_equal(holder.going_into(baskets, coming).frame, afresh, check_exact=True)


def test_a_basket_that_arrives_for_an_earlier_day_is_not_missed():
    holder, first = Holder(index(), market := Desk().market()), basket()
    assert list(holder.going_into([first], event(4, "removal")).index) == ["A", "B", "C"]
    baskets = [first, basket(2, "AB", "removal")]
    assert list(holder.going_into(baskets, event(5, "removal")).index) == ["A", "B"]
    assert list(current_holdings(index(), market, [first], event(5, "removal")).index) == ["A", "B", "C"]
