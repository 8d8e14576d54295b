"""The demo's option quotes."""

from datetime import date
from functools import cache

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from methodologies import Market, closing_vix, vix_series
from methodologies.demo import generate
from tests.engine.volatility.chains import VIX

UNTIL = date(2021, 6, 30)


@cache
def world(until=UNTIL, **options):
    return generate(until, regions=["brazil"], options=True, **options)


def calculated(frames):
    market = Market.from_frames({name: frames[name] for name in ("option_quotes", "rates")})
    assert market.warnings == []
    return vix_series(VIX, market.table("option_quotes"), market.table("rates"))


@pytest.mark.parametrize("until", [UNTIL, date(2026, 12, 20), date(2045, 6, 30)])
def test_two_years_of_closes_and_three_full_sessions_with_one_outage(until):
    quotes, series = world(until)["option_quotes"], calculated(world(until))
    assert len(quotes) < 150_000 and (quotes["bid"] == 0).any() and (quotes["bid"] > quotes["ask"]).any()
    assert list(series["status"][series["status"] != "calculated"]) == ["republished"]
    a_day = series.groupby(series["time"].dt.date).size()
    assert 480 < len(a_day) < 510 and (a_day[:-3] == 1).all() and (a_day[-3:] >= 39).all()
    assert a_day.index[-1] <= until and series["vix"].between(10, 120).all()


def test_volatility_spikes_when_the_market_falls():
    closes = closing_vix(VIX, calculated(world())).set_index("date")["vix"]
    assert closes["2020-03"].max() > 2 * closes["2019"].median()
    prices = world()["prices"].pivot(index="date", columns="security_id", values="close")
    assert closes.diff().corr(prices.pct_change().median(axis=1)) < -0.4


def test_a_row_never_changes_as_the_window_moves():
    # The first step turns intraday sessions into closes; the second passes the start of another simulated quarter.
    for later in (date(2021, 7, 2), date(2021, 10, 15)):
        for name, key in (("option_quotes", "time"), ("rates", "date")):
            old, new = world()[name], world(later)[name]
            shared = [
                rows[rows[key].isin(other[key])].reset_index(drop=True) for rows, other in ((old, new), (new, old))
            ]
            assert len(shared[0]) > len(old) / 2
            assert_frame_equal(*shared, check_exact=True)
            added = new[key][~new[key].isin(old[key])]
            assert added.min().date() > UNTIL


def test_options_leave_the_other_datasets_alone_and_need_brazil():
    plain = generate(UNTIL, regions=["brazil"])
    assert world().keys() - plain.keys() == {"option_quotes", "rates"}
    for name, frame in plain.items():
        assert_frame_equal(frame, world()[name], check_exact=True)
    assert "option_quotes" not in generate(date(2015, 2, 2), regions=["chile"], options=True)


def test_since_cuts_the_history_even_to_nothing():
    assert world(since=date(2021, 6, 1))["rates"]["date"].min() == pd.Timestamp("2021-06-01")
    assert world(date(2015, 1, 1))["option_quotes"].empty
