"""Prices, shares and corporate actions tell one story."""

import exchange_calendars
import numpy as np
import pandas as pd
import pytest

from tests.engine.demo.world import UNTIL, demo_frames


@pytest.fixture(scope="module")
def closes():
    prices = demo_frames()["prices"]
    rows, days = pd.factorize(prices["date"], sort=True)
    ids = prices["security_id"].cat
    matrix = np.full((len(days), len(ids.categories)), np.nan)
    matrix[rows, ids.codes] = prices["close"]
    return pd.DataFrame(matrix, days, ids.categories)


def look_up(matrix, days, ids):
    return matrix.to_numpy()[matrix.index.get_indexer(days), matrix.columns.get_indexer(ids)]


@pytest.fixture(scope="module")
def events(closes):
    actions = demo_frames()["corporate_actions"]
    actions = actions[actions["ex_date"].between("2015-01-05", pd.Timestamp(UNTIL))]
    return actions.assign(
        close=look_up(closes, actions["ex_date"], actions["security_id"]),
        previous=look_up(closes.ffill().shift(), actions["ex_date"], actions["security_id"]),
    )


def test_a_security_trades_on_exactly_its_exchanges_days(closes):
    for exchange, securities in demo_frames()["securities"].groupby("exchange"):
        traded = closes.loc["2015-01-02":, closes.columns.isin(securities["security_id"])].notna().any(axis=1)
        sessions = exchange_calendars.get_calendar(exchange, start="2015-01-02", end=str(UNTIL)).sessions
        assert list(traded.index[traded]) == list(sessions), exchange


@pytest.mark.parametrize(
    ("kind", "tolerance"),
    [("dividend", 0.002), ("special_dividend", 0.005), ("split", 0.005), ("rights", 0.005), ("spin_off", 0.01)],
)
def test_a_holder_neither_gains_nor_loses_from_an_action(closes, events, kind, tolerance):
    rows = events[events["type"] == kind]
    close, ratio = rows["close"], rows["ratio"]
    if kind == "split":
        held = close * ratio
    elif kind == "rights":
        held = close + ratio * (close - rows["price"]) * (rows["price"] < rows["previous"])
    elif kind == "spin_off":
        held = close + ratio * look_up(closes, rows["ex_date"], rows["new_security_id"])
    else:
        held = close + rows["amount"]
    returns = held / rows["previous"] - 1
    assert len(rows) > 20
    assert returns.abs().lt(0.25).all()
    # Without the jump in price, the average would be several times the tolerance.
    assert abs(returns.mean()) < tolerance


def test_rights_come_in_and_out_of_the_money(events):
    rights = events[events["type"] == "rights"]
    assert 0.5 < (rights["price"] < rights["previous"]).mean() < 0.9


def test_a_security_has_one_event_a_day():
    assert not demo_frames()["corporate_actions"].duplicated(["ex_date", "security_id"]).any()


def test_a_delisting_ends_the_prices_and_is_rarely_at_zero(closes, events):
    delistings = events[events["type"] == "delisting"].set_index("security_id")
    last_close = closes[delistings.index].apply(pd.Series.last_valid_index)
    assert (delistings["ex_date"] - last_close).dt.days.between(1, 10).all()
    assert 0 < (delistings["price"] == 0).mean() < 0.12


def test_a_spun_off_child_starts_on_the_ex_date(closes, events):
    spin_offs = events[events["type"] == "spin_off"].set_index("new_security_id")["ex_date"]
    first_shares = demo_frames()["shares"].groupby("security_id")["date"].min()
    assert list(closes[spin_offs.index].apply(pd.Series.first_valid_index)) == list(spin_offs)
    assert list(first_shares[spin_offs.index]) == list(spin_offs)


def test_the_next_shares_row_includes_splits_and_rights_taken_up(events):
    rows = events[events["type"].isin(["split", "rights"])].sort_values("ex_date")
    shares = demo_frames()["shares"].sort_values("date")
    before, after = (
        pd.merge_asof(rows, shares, left_on="ex_date", right_on="date", by="security_id", direction=side)["shares"]
        for side in ("backward", "forward")
    )
    taken_up = 1 + rows["ratio"] * (rows["price"] < rows["previous"])
    expected = rows["ratio"].where(rows["type"] == "split", taken_up).to_numpy()
    # Out-of-the-money rights change nothing, so a later row need not exist.
    assert after[expected != 1].notna().all()
    assert (after / before / expected - 1).abs().max() < 0.04


def test_shares_change_on_the_monday_after_a_quarters_third_friday():
    shares = demo_frames()["shares"].sort_values("date")
    updates = shares.loc[shares.duplicated("security_id"), "date"].dt
    assert set(updates.month) == {3, 6, 9, 12}
    assert set(updates.day_of_week) == {0}
    assert set(updates.day) <= set(range(18, 25))


def test_volatility_is_realistic_and_2020_has_a_crash(closes):
    assert 0.2 < np.log(closes.loc["2017"]).diff().std().median() * 252**0.5 < 0.4
    assert 0.55 < (closes.loc["2020-03-23"] / closes.loc["2020-02-19"]).median() < 0.78


def test_both_fixings_cover_every_currency_and_weekday():
    fx = demo_frames()["fx"]
    counts = fx.groupby(["currency", "fixing"])["date"].nunique().unstack()
    assert set(counts.index) == {*demo_frames()["securities"]["currency"], "SEK"} - {"USD"}
    assert (counts[["london", "sydney"]] == len(pd.bdate_range("2015-01-01", UNTIL))).all(axis=None)
