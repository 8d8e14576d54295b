import math

import pandas as pd
import pytest

from methodologies.analytics.composition import exposures, one_way_turnover, weighted_average

WEIGHTS = pd.Series({"A": 0.5, "B": 0.3, "C": 0.2})


def test_turnover_counts_additions_and_deletions_once():
    assert one_way_turnover(WEIGHTS, pd.Series({"A": 0.6, "D": 0.4})) == pytest.approx(0.5)


def test_an_average_leaves_out_securities_with_no_value_and_says_how_much_it_covers():
    assert weighted_average(WEIGHTS, pd.Series({"A": 80, "B": 40})) == pytest.approx((65, 0.8))
    assert math.isnan(weighted_average(WEIGHTS, pd.Series({"Z": 1.0}))[0])


def test_exposures_sum_weights_by_the_leading_digits():
    gics = pd.Series({"A": "45103010", "B": "4520", "C": "10"})
    assert exposures(WEIGHTS.to_frame("index"), gics, 2)["index"].to_dict() == pytest.approx({"10": 0.2, "45": 0.8})
