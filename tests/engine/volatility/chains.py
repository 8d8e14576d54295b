"""Small option chains, and a plain strike-by-strike calculation to hold the engine to."""

import math
from datetime import datetime
from statistics import NormalDist

import pandas as pd

from methodologies import Market, explain_vix, vix_series, volatility_definition

VIX = volatility_definition("b3-ibovespa-vix")
# 20 and 55 days, and one hour, before the two expiries settle.
TIME = "2023-06-22T16:00:00-03:00"
NEAR, NEXT = "2023-07-12", "2023-08-16"
# Strike: call bid, call ask, put bid, put ask. At a rate of zero the forward is 101.
BOOK = {
    70: (30.5, 31.5, 0.1, 0.3),
    80: (21, 22, 0.4, 0.6),
    90: (12, 13, 1, 2),
    100: (5, 6, 4, 5),
    110: (1.5, 2.5, 10.5, 11.5),
    120: (0.5, 1.5, 19.5, 20.5),
    130: (0.2, 0.4, 29, 30),
}
QUOTE_COLUMNS = ["time", "expiry", "strike", "type", "bid", "ask"]


def rows(time, expiry, book=BOOK, calls=None, puts=None):
    """`calls` and `puts` replace quotes by strike; None takes one out."""
    sides = {
        "call": {strike: prices[:2] for strike, prices in book.items()} | (calls or {}),
        "put": {strike: prices[2:] for strike, prices in book.items()} | (puts or {}),
    }
    return [(time, expiry, k, kind, *quote) for kind, side in sides.items() for k, quote in side.items() if quote]


def snapshot(time=TIME, expiries=(NEAR, NEXT), **near):
    """The keywords change the first expiry's quotes."""
    return rows(time, expiries[0], **near) + [row for expiry in expiries[1:] for row in rows(time, expiry)]


def frames(quotes, rates=0.0):
    """`rates` is one percentage for every expiry, or rows."""
    if isinstance(rates, float):
        rates = [("2000-01-03", expiry, rates) for expiry in sorted({row[1] for row in quotes})]
    return {
        "option_quotes": pd.DataFrame(quotes, columns=QUOTE_COLUMNS),
        "rates": pd.DataFrame(rates, columns=["date", "expiry", "rate_pct"]),
    }


def tables(quotes, rates=0.0):
    market = Market.from_frames(frames(quotes, rates))
    return market.table("option_quotes"), market.table("rates")


def series(quotes, rates=0.0, **options):
    return vix_series(VIX, *tables(quotes, rates), **options)


def explain(quotes, rates=0.0, **options):
    return explain_vix(VIX, *tables(quotes, rates), datetime.fromisoformat(quotes[0][0]), **options)


def black_scholes(spot, volatility, years, rate, strikes):
    normal, deviation, book = NormalDist().cdf, volatility * math.sqrt(years), {}
    for strike in strikes:
        d1 = (math.log(spot / strike) + rate * years) / deviation + deviation / 2
        owed = strike * math.exp(-rate * years)
        call = max(spot * normal(d1) - owed * normal(d1 - deviation), 0)
        put = max(owed * normal(deviation - d1) - spot * normal(-d1), 0)
        book[strike] = (call * 0.99, call * 1.01, put * 0.99, put * 1.01)
    return book


def plain_variance(quotes, years, rate):
    """One expiry's rows to its variance, or None."""
    calls, puts = ({row[2]: row[4:] for row in quotes if row[3] == kind} for kind in ("call", "put"))

    def valid(quote):
        return quote is not None and None not in quote and 0 < quote[0] <= quote[1]

    strikes, growth = sorted({*calls, *puts}), math.exp(rate * years)
    gaps = {k: (sum(calls[k]) - sum(puts[k])) / 2 for k in strikes if valid(calls.get(k)) and valid(puts.get(k))}
    if not gaps:
        return None
    at_the_money = min(gaps, key=lambda k: abs(gaps[k]))
    forward = at_the_money + growth * gaps[at_the_money]
    k0 = min(strikes, key=lambda k: abs(k - forward))
    if not (valid(calls.get(k0)) and valid(puts.get(k0))):
        return None
    mids = {k0: (sum(calls[k0]) + sum(puts[k0])) / 4}
    for side, outward in ((calls, 1), (puts, -1)):
        zeros, before = 0, len(mids)
        for strike in [k for k in sorted(side)[::outward] if (k - k0) * outward > 0]:
            bid, ask = side[strike]
            if bid is not None:
                zeros = 0 if bid else zeros + 1
            if zeros == 2:
                break
            if valid((bid, ask)) and bid <= side[k0][0] and ask <= side[k0][1]:
                mids[strike] = (bid + ask) / 2
        if len(mids) == before:
            return None
    kept, total = sorted(mids), 0
    for at, strike in enumerate(kept):
        around = kept[max(at - 1, 0) : at + 2]
        total += (around[-1] - around[0]) / (len(around) - 1) / strike**2 * growth * mids[strike]
    return (2 * total - (forward / k0 - 1) ** 2) / years
