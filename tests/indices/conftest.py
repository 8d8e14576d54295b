import pandas as pd
import pytest

from indexapp.indices.backtests import request_backtest
from tests.committee import sample

DAYS = pd.bdate_range("2024-03-01", "2025-05-06").strftime("%Y-%m-%d")


def moving_sample():
    """A, 40% of the index and 40/123 of its parent, goes from 10 to 11 on 2024-06-03. Nothing else ever moves."""
    market = sample(days=DAYS)
    for row in market.rows["prices"]:
        row["close"] = 11 if row["security_id"] == "A" and row["date"] >= "2024-06-03" else 10
    return market


@pytest.fixture
def backtested(empty_desk):
    empty_desk.load(moving_sample())
    empty_desk.backtest = request_backtest(empty_desk.analyst, "sp500-esg")
    assert empty_desk.settled(empty_desk.backtest.job).error == ""
    return empty_desk
