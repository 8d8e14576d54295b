import math
import statistics

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from methodologies import (
    DataError,
    calendar_year_returns,
    drawdown,
    predicted_tracking_error,
    risk_and_return,
    rolling_tracking_error,
    tracking_error,
)
from methodologies.data.returns import daily_returns
from tests.engine.levels.desk import DAYS, Desk


def series(levels):
    return pd.Series(list(levels.values()), pd.to_datetime(list(levels)), dtype=float)


def returns(desk, after=0, **options):
    return daily_returns(desk.market(), pd.Index(["A"]), DAYS[after], desk.days[-1], **options)["A"].tolist()


def test_monthly_gaps_of_one_two_and_three_percent():
    whole_months = {"2024-12-31": 100, "2025-01-31": 101, "2025-02-28": 103.02, "2025-03-31": 106.1106}
    levels = series({"2024-12-10": 70, **whole_months, "2025-04-10": 150})
    assert tracking_error(levels, levels * 0 + 1, "monthly") == approx(0.034641, abs=1e-6)


@pytest.mark.parametrize(
    ("days", "gaps"),
    [
        (["2021-02-26", "2021-03-31", "2021-04-30", "2021-05-27", "2021-05-28"], [0.02, 0.01, 0.04]),  # Memorial Day
        (["2024-10-31", "2024-11-29", "2024-12-31", "2025-01-27"], [0.02, 0.01, 0.04]),  # Lunar New Year
        (["2021-03-31", "2021-04-30", "2021-05-28", "2021-06-25", "2021-06-28"], [0.02, 0.01]),
    ],
)
def test_the_last_month_counts_if_only_holidays_are_left_of_it(days, gaps):
    levels = series(dict(zip(days, [100, 102, 103.02, 107.1408, 107.1408], strict=False)))
    assert tracking_error(levels, levels * 0 + 1, "monthly") == approx(statistics.stdev(gaps) * math.sqrt(12))


def test_daily_and_rolling_tracking_error():
    days = pd.bdate_range("2023-01-02", "2024-06-28")
    gaps = pd.Series(np.random.default_rng(1).normal(0, 0.001, len(days)), days)
    index, parent = (1.01 + gaps).cumprod(), (1.01 + 0 * gaps).cumprod()
    assert tracking_error(index, parent) == approx(statistics.stdev(gaps[1:]) * math.sqrt(252))
    rolling = rolling_tracking_error(index, parent)
    assert rolling.index[0] == pd.Timestamp("2024-01-02")
    assert rolling.iloc[-1] == approx(statistics.stdev(gaps["2023-06-29":]) * math.sqrt(252))
    assert rolling_tracking_error(index[:9], parent).empty


def test_calendar_years_mark_part_years():
    years = calendar_year_returns(series({"2022-06-01": 100, "2022-12-30": 110, "2023-12-29": 99, "2024-12-20": 198}))
    assert years["return"].to_dict() == approx({2022: 0.1, 2023: -0.1, 2024: 1})
    assert years["partial"].tolist() == [True, False, True]


def test_drawdown_return_and_risk():
    levels = series({"2021-06-30": 100, "2022-06-30": 200, "2023-06-30": 100, "2024-06-30": 133.1})
    assert drawdown(levels).tolist() == approx([0, 0, -0.5, -0.3345])
    table = risk_and_return(levels)
    assert table["return"].to_dict() == approx({1: 0.331, 3: 0.1})
    assert table["risk"][3] == approx(statistics.stdev([1, -0.5, 0.331]) * math.sqrt(252))


def test_a_return_runs_from_the_last_close_through_the_actions_between():
    desk = Desk(days=5).close("A", 1, None).close("A", 3, 26.5)
    desk.action("A", 1, "dividend", amount=2).action("A", 2, "split", ratio=2)
    assert returns(desk) == approx([np.nan, np.nan, 0.06, 0], nan_ok=True)
    assert returns(desk, after=2, total=True) == approx([0.1, 0])
    assert returns(desk, after=3, total=True) == [0]


def test_a_spin_off_counts_in_its_parents_return():
    assert returns(Desk(days=3).spin_off()) == approx([0, 0])
    assert returns(Desk(days=3).spin_off(trades_from=2)) == approx([np.nan, 0], nan_ok=True)


def test_returns_in_another_currency():
    assert returns(Desk(days=3).fx("EUR", [1, 1.1, 1.1]), currency="EUR") == approx([0.1, 0])
    over_a_gap = Desk(days=5).close("A", 1, None, until=3).fx("EUR", [1, 2, 4, 1.5, 3])
    assert returns(over_a_gap, currency="EUR") == approx([np.nan, np.nan, 0.5, 1], nan_ok=True)
    assert returns(over_a_gap, after=2, currency="EUR") == approx([0.5, 1])
    with pytest.raises(DataError, match="no london rate from USD to EUR on or before 2025-03-03"):
        returns(Desk(days=3).fx("EUR", [None, 1]), currency="EUR")


def test_predicted_tracking_error_and_its_contributions():
    desk, moves = Desk(days=30), np.random.default_rng(2).normal(0, 0.01, (30, 3))
    for (day, column), close in np.ndenumerate((1 + moves).cumprod(axis=0)):
        desk.close("ABC"[column], day, close)
    weights, covariance = pd.Series({"A": 0.1, "B": -0.06, "C": -0.04}), np.cov(moves[1:].T) * 252
    predicted = predicted_tracking_error(desk.market(), weights, DAYS[29], "USD")
    assert predicted.total == approx(math.sqrt(weights @ covariance @ weights))
    assert predicted.contributions.to_dict() == approx((weights * (covariance @ weights) / predicted.total).to_dict())
    assert predicted.weight_without_history == 0
    young = predicted_tracking_error(desk.close("C", 0, None, until=9).market(), weights, DAYS[29], "USD")
    assert (young.short_history, young.weight_without_history) == (("C",), 0.04)
    assert young.contributions.sum() == approx(young.total)
    with pytest.raises(DataError, match="needs 20 days"):
        predicted_tracking_error(desk.market(), weights, DAYS[5], "USD")
