"""The pro-forma of an event that only removes is what the levels then hold."""

import pandas as pd
import pytest

from methodologies import (
    Basket,
    CalculationError,
    Decisions,
    Removal,
    calculate_levels,
    current_holdings,
    rebalance,
    removal_event,
)
from tests.engine.levels.desk import DAYS, Desk, basket, index

FIRST = basket(awf=[0.5, 2.0, 1.0])
DECISIONS = Decisions(removals=[Removal(company_id="C", effective_date=DAYS[4])])


def remove(desk, price_day=4, **changes):
    definition, market = index(**changes), desk.market()
    event = removal_event(definition, DAYS[4], DAYS[price_day])
    result = rebalance(
        definition, market, event, current_holdings(definition, market, [FIRST], event), decisions=DECISIONS
    )
    history = calculate_levels(definition, market, [FIRST, Basket.of(result)], DAYS[5])
    return result.constituents, history.holdings(DAYS[5])


@pytest.mark.parametrize(("shares", "expected"), [("float", {"A": 100, "B": 240}), ("fixed", {"A": 100, "B": 200})])
def test_survivors_keep_their_holdings_through_a_split_and_a_change_of_shares(shares, expected):
    desk = Desk().action("A", 1, "split", ratio=2).close("A", 1, 25.0).shares("B", 2, 120)
    proforma, held = remove(desk, shares=shares)
    assert proforma["index_shares"].to_dict() == held["index_shares"].to_dict() == expected
    assert proforma["weight"].to_dict() == pytest.approx(held["weight"].to_dict())
    assert proforma["awf"].to_dict() == pytest.approx(held["awf"].to_dict())


def test_a_spin_off_that_the_index_keeps_stays_although_no_list_has_it():
    proforma, held = remove(Desk().spin_off(1), shares="fixed", spin_offs="next_rebalance")
    assert proforma["index_shares"].to_dict() == held["index_shares"].to_dict() == {"A": 50, "B": 200, "K": 50}
    assert proforma["weight"]["K"] == pytest.approx(500 / 8500)


def test_a_passing_spin_off_and_a_name_that_leaves_the_parent_are_in_neither():
    proforma, held = remove(Desk().spin_off(2).members(3, "AC"), price_day=2)
    assert list(proforma.index) == list(held.index) == ["A"]


def test_fixed_shares_need_more_than_ids():
    definition, market = index(shares="fixed"), Desk().market()
    event = removal_event(definition, DAYS[4], DAYS[4])
    with pytest.raises(CalculationError, match="with an index_shares column"):
        rebalance(definition, market, event, "ABC", decisions=DECISIONS)
    held = pd.DataFrame({"index_shares": [3.0, 5.0, 1.0]}, index=list("ABC"))
    assert rebalance(definition, market, event, held, decisions=DECISIONS).constituents["weight"].tolist() == [0.5, 0.5]
