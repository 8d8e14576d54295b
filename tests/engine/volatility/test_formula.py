"""The forward, the variance and the interpolation, against hand and independent calculations."""

import math
import random
from datetime import datetime, timedelta

import pandas as pd
import pytest

from tests.engine.volatility.chains import (
    BOOK,
    NEAR,
    NEXT,
    TIME,
    black_scholes,
    explain,
    plain_variance,
    rows,
    series,
    snapshot,
)

NEAR_DAYS, NEXT_DAYS = 20 + 1 / 24, 55 + 1 / 24


def test_every_figure_of_a_chain_worked_by_hand():
    result = explain(snapshot(), [("2023-06-22", NEAR, 10), ("2023-06-22", NEXT, 12)])
    mids = {70: 0.2, 80: 0.5, 90: 1.5, 100: 5, 110: 2, 120: 1, 130: 0.3}
    total = 0
    for name, days, rate, weight in (
        ("near", NEAR_DAYS, 0.10, (NEXT_DAYS - 30) / 35),
        ("next", NEXT_DAYS, 0.12, (30 - NEAR_DAYS) / 35),
    ):
        growth = math.exp(rate * days / 365)
        contributions = [10 / strike**2 * growth * mid for strike, mid in mids.items()]
        variance = (2 * sum(contributions) - (growth / 100) ** 2) * 365 / days
        figures = result.terms.loc[name, ["minutes", "atm_strike", "forward", "k0", "variance", "weight"]]
        assert list(figures) == pytest.approx([days * 1440, 100, 100 + growth, 100, variance, weight], rel=1e-12)
        assert list(result.strips[name]["mid"]) == pytest.approx(list(mids.values()))
        assert list(result.strips[name]["contribution"]) == pytest.approx(contributions, rel=1e-12)
        total += days * variance * weight / 30
    assert result.vix == pytest.approx(100 * math.sqrt(total), rel=1e-12)
    assert list(result.strips["near"]["side"]) == ["put"] * 3 + ["both"] + ["call"] * 3
    assert result.strips["near"]["call_source"][1] == "option_quotes, row 2"


@pytest.mark.parametrize(
    ("time", "days", "near", "later"),
    [(TIME, NEAR_DAYS, 0.25, 0.25), (TIME, NEAR_DAYS, 0.4, 0.2), ("2023-06-06T16:00:00-03:00", 36 + 1 / 24, 0.3, 0.25)],
    ids=["flat", "interpolated", "extrapolated"],
)
def test_black_scholes_chains_give_back_their_volatility(time, days, near, later):
    quotes = []
    for expiry, left, volatility in ((NEAR, days, near), (NEXT, days + 35, later)):
        book = black_scholes(110_000, volatility, left / 365, 0.1365, range(50_000, 220_000, 200))
        quotes += rows(time, expiry, book)
    total = days * near**2 + ((days + 35) * later**2 - days * near**2) * (30 - days) / 35
    assert series(quotes, 13.65)["vix"][0] == pytest.approx(100 * math.sqrt(total / 30), abs=0.005)


@pytest.mark.parametrize(
    ("changes", "at_the_money", "forward", "k0"),
    [
        ({"calls": {100: (9, 10)}, "puts": {110: (6.5, 7.5)}}, 100, 105, 100),
        # In binary, 8.3 - 3.2 exceeds 7.1 - 2.
        ({"calls": {100: (8.3, 8.3)}, "puts": {100: (3.2, 3.2), 110: (7.1, 7.1)}}, 100, 105.1, 110),
        ({"calls": {130: (0, 0.2)}, "puts": {130: (0, 0.2)}}, 100, 101, 100),
        ({"calls": {130: (3, 1)}, "puts": {130: (1, 3)}}, 100, 101, 100),
        ({"puts": {100: None}}, 110, 101, 100),
    ],
    ids=["both tie", "decimal tie", "zero bids", "crossed", "one-sided K0"],
)
def test_the_at_the_money_strike_and_k0(changes, at_the_money, forward, k0):
    near = explain(snapshot(**changes)).terms.loc["near"]
    assert [near["atm_strike"], near["forward"], near["k0"]] == pytest.approx([at_the_money, forward, k0])


@pytest.mark.parametrize(("put", "b3", "cboe"), [((6, 7), 100, 90), ((5, 6), 100, 100)])
def test_cboe_takes_the_strike_at_or_below_the_forward(put, b3, cboe):
    quotes = snapshot(puts={100: put})
    assert [explain(quotes, convention=name).terms["k0"]["near"] for name in ("b3", "cboe")] == [b3, cboe]


def spoilt_snapshots(count):
    generator = random.Random(5)
    for step in range(count):
        time = datetime.fromisoformat(TIME) - timedelta(minutes=step)
        terms = []
        for expiry, days in ((NEAR, NEAR_DAYS), (NEXT, NEXT_DAYS)):
            years = (days + step / 1440) / 365
            strikes = generator.sample(range(80, 125), generator.randint(8, 40))
            quotes = []
            for *key, bid, ask in rows(time.isoformat(), expiry, black_scholes(100, 0.4, years, 0.1, strikes)):
                kinds = [(bid, ask), (0, ask), (ask, bid), (None, ask), (bid, None), (bid, ask + 3), None]
                if quote := generator.choices(kinds, [70, 15, 3, 3, 3, 3, 3])[0]:
                    quotes.append((*key, *quote))
            terms.append((quotes, years))
        yield terms


def test_spoilt_chains_agree_with_a_plain_calculation():
    snapshots = list(spoilt_snapshots(200))[::-1]
    quotes = [row for terms in snapshots for own, _ in terms for row in own]
    random.Random(1).shuffle(quotes)
    result = series(quotes, 10.0)
    for at, name in enumerate(("near_variance", "next_variance")):
        expected = [plain_variance(*terms[at], 0.1) or math.nan for terms in snapshots]
        assert list(result[name]) == pytest.approx(expected, rel=1e-11, nan_ok=True)
    assert 20 < (result["status"] == "calculated").sum() < 180


def test_a_value_has_the_same_digits_alone_as_among_others():
    wide = black_scholes(100, 0.4, 0.1, 0, range(40, 240))
    narrow = {strike: prices for strike, prices in wide.items() if 70 < strike < 130} | {100: BOOK[100]}
    own = snapshot(book=narrow)
    together = series(own + snapshot("2023-06-22T16:10:00-03:00", book=wide))
    pd.testing.assert_frame_equal(together[:1], series(own), check_exact=True)
    assert explain(own).vix == together["vix"][0]
