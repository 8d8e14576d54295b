"""A faulty action is a warning on reading, and stops only what uses its security."""

from datetime import date

import pandas as pd
import pytest

from methodologies import DataError, LevelError
from methodologies.data.returns import daily_returns
from tests.engine.levels.desk import DAYS, Desk, basket
from tests.engine.markets import Line, Sample, weights


def test_a_spin_off_with_no_child():
    desk = Desk().action("C", 3, "spin_off", ratio=1)
    (warning,) = desk.market().warnings
    assert warning.startswith("corporate_actions, row 1: a spin_off needs the new company's id")
    with pytest.raises(LevelError, match="row 1: the spin_off of C on 2025-03-06 has no child") as caught:
        desk.run()
    assert (caught.value.security_id, caught.value.day) == ("C", DAYS[3])
    assert desk.run(basket(ids="AB")).levels["pr"].tolist() == [1000] * 6


@pytest.mark.parametrize("ratios", [(1.25, 4), (4, 1.25), (0.01, 500), (2, 2.5, 1)])
def test_different_splits_of_one_day_multiply(ratios):
    desk = Desk().close("C", 1, 4.0).close("C", 3, 5.0)
    for ratio in ratios:
        desk.action("C", 1, "split", ratio=ratio)
    assert desk.market().warnings == []
    history = desk.run()
    assert history.levels["pr"].tolist() == pytest.approx([1000] * 3 + [1050] * 3)
    assert history.holdings(DAYS[4])["shares"]["C"] == pytest.approx(500)
    returns = daily_returns(desk.market(), pd.Index(["C"]), DAYS[0], DAYS[3])
    assert returns["C"].tolist() == pytest.approx([0, 0, 0.25])


@pytest.mark.parametrize("second", [2, 2.0001])
def test_a_split_that_stands_twice_stops_levels_and_returns(second):
    desk = Desk().action("C", 1, "split", ratio=2).action("C", 1, "split", ratio=second)
    (warning,) = desk.market().warnings
    assert warning.startswith("corporate_actions, row 1 and 2: a split")
    for held_from in (0, 2):
        with pytest.raises(LevelError, match="split of C on 2025-03-04 conflicts"):
            desk.run(basket(held_from))
    with pytest.raises(DataError, match="split of C on 2025-03-04 conflicts"):
        daily_returns(desk.market(), pd.Index(["C"]), DAYS[0], DAYS[4])
    assert desk.run(basket(ids="AB")).levels["pr"].tolist() == [1000] * 6
    assert desk.shares("C", 2, 200).run(basket(2)).levels["pr"].tolist() == [1000] * 4


def test_a_split_that_stands_twice_stops_a_rebalance_that_values_the_security():
    def split_twice(name):
        sample = Sample(Line("A"))
        for _ in range(2):
            sample.add("corporate_actions", ex_date=str(date(2025, 1, 6)), security_id=name, type="split", ratio=2)
        return sample

    with pytest.raises(DataError, match=r"row 1: the split of A on 2025-01-06 conflicts with the split in .* row 2"):
        split_twice("A").rebalance()
    assert weights(split_twice("peer-A").rebalance()) == {"A": 1}
