"""Each reason to drop a quote, on both sides of its limit."""

import pytest

from tests.engine.volatility.chains import explain, snapshot

ZERO = (0, 0.5)


def dropped(convention="b3", **changes):
    strip = explain(snapshot(**changes), convention=convention).strips["near"]
    assert list(strip["used"]) == list(strip["reason"] == "") == list(strip["contribution"].notna())
    return dict(strip.loc[~strip["used"], ["strike", "reason"]].itertuples(index=False))


@pytest.mark.parametrize(
    ("quote", "reason"),
    [
        ((0, 1), "The call has a bid of zero."),
        ((1.1, 1), "The call is crossed: its bid, 1.1, is above its ask, 1."),
        ((None, 1), "The call has no bid."),
        ((1, None), "The call has no ask."),
        (None, "The call is not quoted."),
        ((5.1, 6), "The call's bid, 5.1, is above the bid at K0, 5."),
        ((1, 6.1), "The call's ask, 6.1, is above the ask at K0, 6."),
    ],
)
def test_a_bad_call_is_dropped_with_its_reason(quote, reason):
    assert dropped(calls={120: quote}) == {120: reason}


def test_a_put_is_compared_with_the_put_at_k0():
    assert dropped(puts={80: (4.1, 5), 70: (1, 5.1)}) == {
        70: "The put's ask, 5.1, is above the ask at K0, 5.",
        80: "The put's bid, 4.1, is above the bid at K0, 4.",
    }


def test_a_quote_at_a_limit_stays():
    assert dropped(calls={120: (5, 6), 130: (0.3, 0.3)}, puts={80: (4, 5)}) == {}


def test_cboe_does_not_compare_with_k0():
    assert dropped("cboe", calls={120: (5.1, 6.1)}) == {}


def test_in_the_money_quotes_do_not_matter():
    assert dropped(calls={80: ZERO, 90: ZERO}, puts={110: ZERO, 120: ZERO}) == {}


def test_two_zero_bids_in_a_row_end_each_side():
    found = dropped(calls={120: ZERO, 130: ZERO, 140: (0.1, 0.2)}, puts={80: ZERO, 70: ZERO, 60: (0.1, 0.2)})
    assert list(found) == [60, 70, 80, 120, 130, 140]
    assert found[60] == "The put lies beyond 2 zero bids in a row."
    assert found[140] == "The call lies beyond 2 zero bids in a row."


@pytest.mark.parametrize(
    ("between", "ends"),
    [((0.2, 0.4), False), ((0.4, 0.2), False), ((9, 9), False), ((None, 0.4), True), (None, True)],
    ids=["valid", "crossed", "above K0", "blank", "not listed"],
)
def test_only_a_positive_bid_breaks_a_run_of_zeros(between, ends):
    assert (150 in dropped(calls={120: ZERO, 130: between, 140: ZERO, 150: (0.1, 0.2)})) == ends


def test_intervals_span_the_strikes_that_remain():
    strip = explain(snapshot(calls={120: ZERO}, puts={70: ZERO})).strips["near"].query("used")
    assert dict(zip(strip["strike"], strip["interval"], strict=True)) == {80: 10, 90: 10, 100: 10, 110: 15, 130: 20}
