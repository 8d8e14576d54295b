"""The demo market, generated once for all the tests that share it. Callers must not change it."""

from datetime import date
from functools import cache

from methodologies import Market
from methodologies.demo import generate

UNTIL = date(2026, 6, 30)


@cache
def demo_frames():
    return generate(UNTIL)


@cache
def demo_market():
    return Market.from_frames(demo_frames())
