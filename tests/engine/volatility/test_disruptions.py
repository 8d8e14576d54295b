"""What is published when a snapshot has no value of its own."""

import math
from datetime import datetime

import pandas as pd
import pytest

from methodologies import CalculationError, LastValid, closing_vix, vix_series
from tests.engine.volatility.chains import BOOK, NEAR, NEXT, TIME, VIX, explain, rows, series, snapshot, tables

EARLIER = "2023-06-22T15:00:00-03:00"
BROKEN = {"calls": {100: (7, 6)}}
NO_BIDS = dict.fromkeys(BOOK, (0, 1))


@pytest.mark.parametrize(
    ("quotes", "reason"),
    [
        (snapshot(**BROKEN), "Near term, 2023-07-12: The call at K0, 100, is crossed: its bid, 7, is above its ask, 6"),
        (snapshot(puts={100: (6, 5)}), "The put at K0, 100, is crossed"),
        (snapshot(calls={100: (None, 6)}), "The call at K0, 100, has no bid."),
        (snapshot(puts={100: (4, None)}), "The put at K0, 100, has no ask."),
        (snapshot(puts={100: None}), "The put at K0, 100, is not quoted."),
        (snapshot(calls={110: (0, 1), 120: (0, 1)}), "No call above K0, 100, passes"),
        (snapshot(puts={70: None, 80: (2, 1), 90: (0, 1)}), "No put below K0, 100, passes"),
        (snapshot(puts={100: (0, 5)}), "No put below K0, 100, passes"),
        (snapshot(calls=NO_BIDS), "there is no forward"),
        (snapshot(TIME, (NEXT, NEAR), **BROKEN), "Next term, 2023-08-16: The call at K0"),
        (rows(TIME, NEAR), "Two monthly expiries with at least 6 business days left are needed"),
    ],
)
def test_the_last_valid_value_is_republished_with_the_reason(quotes, reason):
    first, second = series(snapshot(EARLIER) + quotes).itertuples()
    assert (second.status, second.vix, second.calculated_at) == ("republished", first.vix, first.time)
    assert reason in second.reason
    (alone,) = series(quotes).itertuples()
    assert (alone.status, alone.reason) == ("unavailable", second.reason)
    assert math.isnan(alone.vix) and pd.isna(alone.calculated_at)
    explanation = explain(quotes)
    assert math.isnan(explanation.vix) and explanation.reason == second.reason
    for strip in explanation.strips.values():
        assert list(strip["used"]) == list(strip["reason"] == "")


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        # The forward, 140, is so far from K0 that the correction outweighs the strip.
        ({99: (0, 0, 0.01, 0.01), 100: (40.01, 40.01, 0.01, 0.01), 141: (0.01, 0.01, 0, 0)}, "The variance is -"),
        ({100: (4, 5, 5, 6), 110: (1, 2, 12, 13)}, "No strike is at or below the forward, 99."),
    ],
)
def test_cboes_k0_can_leave_a_term_without_a_variance(book, reason):
    result = series(snapshot(book=book), convention="cboe")
    assert result["status"][0] == "unavailable" and reason in result["reason"][0]


def test_extrapolating_below_zero_gives_no_value():
    cheap = {strike: tuple(price / 100 for price in prices) for strike, prices in BOOK.items()}
    result = series(snapshot("2023-06-06T12:00:00-03:00", book=cheap))
    assert result["status"][0] == "unavailable" and "The 30-day variance is -" in result["reason"][0]


DAYS = [
    snapshot("2023-06-22T10:00:00-03:00"),
    snapshot("2023-06-22T11:00:00-03:00", **BROKEN),
    snapshot("2023-06-22T16:45:00-03:00"),
    snapshot("2023-06-22T17:00:00-03:00", calls={110: (2, 3)}),
    snapshot("2023-06-23T10:30:00-03:00", **BROKEN),
    snapshot("2023-06-23T11:00:00-03:00", calls={110: (2, 3)}),
    snapshot("2023-06-23T16:00:00-03:00", **BROKEN),
    snapshot("2023-06-24T12:00:00-03:00"),
]
WHOLE = [row for quotes in DAYS for row in quotes]


def test_a_value_stands_overnight_and_quotes_out_of_hours_never_replace_it():
    result = series(WHOLE)
    assert list(result["status"]) == [
        "closed", "unavailable", "calculated", "closed", "republished", "calculated", "republished", "closed",
    ]  # fmt: skip
    vix = result["vix"]
    assert vix[:2].isna().all() and vix[2] == vix[3] == vix[4] != vix[5] == vix[6] == vix[7]


def test_snapshot_by_snapshot_gives_the_same_series():
    last_valid, parts = None, []
    for quotes in DAYS:
        parts.append(series(quotes, last_valid=last_valid))
        if pd.notna((row := parts[-1].iloc[-1])["vix"]):
            last_valid = LastValid(row["calculated_at"].tz_convert("UTC"), row["vix"])
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), series(WHOLE), check_exact=True)


def test_the_close_is_each_days_last_value_within_hours():
    result = series(WHOLE)
    closes = closing_vix(VIX, result)
    assert list(closes["date"].astype(str)) == ["2023-06-22", "2023-06-23"]
    assert list(closes["status"]) == ["calculated", "republished"]
    assert list(closes["vix"]) == [result["vix"][2], result["vix"][5]]


@pytest.mark.parametrize(("time", "vix"), [(TIME, 20), (EARLIER, math.nan), (EARLIER, 0), (EARLIER[:19], 20)])
def test_an_impossible_last_valid_value_is_refused(time, vix):
    with pytest.raises(CalculationError, match="The last valid value"):
        series(snapshot(), last_valid=LastValid(datetime.fromisoformat(time), vix))


def test_no_quotes_give_no_rows():
    quotes, rates = tables(snapshot())
    empty = vix_series(VIX, quotes[:0], rates[:0])
    assert empty.empty and empty.dtypes.equals(series(snapshot()).dtypes)
    assert closing_vix(VIX, empty).empty
