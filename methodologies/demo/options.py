"""Option quotes and interest rates for a fictional Brazilian equity index."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from methodologies.definitions.loader import volatility_definition
from methodologies.demo.prices import Paths
from methodologies.demo.streams import Floats, Streams, reverting, wander
from methodologies.demo.timeline import Days
from methodologies.schedule.calendars import business_days

_INDEX = "b3-ibovespa-vix"
_HISTORY_DAYS, _INTRADAY_SESSIONS = 730, 3
_STEP = timedelta(minutes=10)
# Each session has the same expiries and strikes throughout, and one in `_INTRADAY_SESSIONS` has an outage.
_EXPIRIES, _OUTAGE_SNAPSHOT = 3, 15
_RUNGS = np.arange(-19, 16)
_MEMBERS, _FIRST_LEVEL = 30, 50_000
_NORMAL_VOLATILITY = 0.2
_YEAR = timedelta(365)


class Closes(NamedTuple):
    """On each session. Volatility and the interest rate are annual fractions."""

    sessions: Days
    level: Floats
    volatility: Floats
    rate: Floats


def simulate_closes(paths: Paths, seed: int) -> Closes:
    """The index averages the region's largest lines. Volatility jumps on its falls, then fades over weeks."""
    log_level = np.log(paths.value[:, :_MEMBERS] / paths.first_price[:_MEMBERS]).cumsum(axis=1)[:, -1] / _MEMBERS
    falls = np.minimum(np.diff(log_level, prepend=log_level[0]), 0)
    fear = reverting(0.09 * 2 * 252 * falls**2, 0.91)
    mood, policy = wander(Streams(seed, "options")("closes"), (len(falls), 2), 0.995).T
    volatility = np.sqrt(0.14**2 * np.exp(0.2 * mood) + 0.8 * fear)
    return Closes(paths.sessions, _FIRST_LEVEL * np.exp(log_level), volatility, 0.11 * np.exp(0.15 * policy))


def option_datasets(closes: Closes, seed: int, since: np.datetime64, until: np.datetime64) -> dict[str, pd.DataFrame]:
    """`option_quotes` and `rates`: two years of closing snapshots, and every ten minutes of the last few sessions.

    The window moves with `until`, but a snapshot depends only on its own time, so a row never changes.
    """
    definition = volatility_definition(_INDEX)
    start, end = np.searchsorted(closes.sessions, [max(since, until - _HISTORY_DAYS), until + 1]).tolist()
    times: list[datetime] = []
    chains: list[Floats] = []
    quoted: list[str] = []
    rates = []
    for session in range(start, end):
        day = closes.sessions[session].item()
        expiries = _expiries(day)
        rate = (closes.rate[session] + 0.0004 * np.arange(_EXPIRIES)).round(4)
        rates += [(day, str(expiry), round(100 * each, 2)) for expiry, each in zip(expiries, rate, strict=True)]
        opens, ends = definition.hours_on(day)
        earlier = [opens + _STEP * step for step in range(-((opens - ends) // _STEP))]
        moments = [*earlier, ends] if session >= end - _INTRADAY_SESSIONS else [ends]
        streams = Streams(seed, f"options {day}")
        level, volatility = _through_the_day(closes, session, len(earlier) + 1, streams)
        settles = [definition.settlement_on(expiry) for expiry in expiries]
        strikes = _strikes(closes, session, np.array([(each - opens) / _YEAR for each in settles]), rate)
        for step, moment in enumerate(moments, len(earlier) + 1 - len(moments)):
            years = np.array([(each - moment) / _YEAR for each in settles])
            chain = _chain(strikes, level[step], volatility[step], years, rate, streams(f"quotes {step}"))
            if step == _OUTAGE_SNAPSHOT and session % _INTRADAY_SESSIONS == 0:
                _withdraw_put_bids(chain, level[step])
            times.append(moment)
            chains.append(chain)
            quoted += map(str, expiries)
    strike, bid, ask = np.array(chains).reshape(-1, 3).T
    quotes = {
        "time": pd.to_datetime(times, utc=True).as_unit("us").repeat(_EXPIRIES * len(_RUNGS) * 2),
        "expiry": pd.Index(quoted, dtype="str").repeat(len(_RUNGS) * 2),
        "strike": strike,
        "type": pd.Index(["call", "put"], dtype="str").take(np.arange(len(strike)) % 2),
        "bid": bid,
        "ask": ask,
    }
    types = {"date": "datetime64[ns]", "expiry": "str", "rate_pct": "float64"}
    return {"option_quotes": pd.DataFrame(quotes), "rates": pd.DataFrame(rates, columns=list(types)).astype(types)}


def _expiries(day: date) -> list[date]:
    """The Wednesday nearest the 15th, or the next business day, in each of the coming months."""
    calendar = business_days(volatility_definition(_INDEX).calendar)
    months = range(day.year * 12 + day.month - 1, day.year * 12 + day.month + _EXPIRIES)
    twelfths = [date(month // 12, month % 12 + 1, 12) for month in months]
    expiries = [calendar.after(each + timedelta((2 - each.weekday()) % 7 - 1)) for each in twelfths]
    return [expiry for expiry in expiries if expiry > day][:_EXPIRIES]


def _through_the_day(closes: Closes, session: int, steps: int, streams: Streams) -> tuple[Floats, Floats]:
    """The level and volatility on a random path from the previous close to this one."""
    elapsed = np.arange(1, steps + 1) / steps
    walk = streams("path").standard_normal(steps).cumsum() * closes.volatility[session] * (252 * steps) ** -0.5
    detour = 0.7 * (walk - elapsed * walk[-1])
    level, volatility = (
        path[session] * (path[session - 1] / path[session]) ** (1 - elapsed)
        for path in (closes.level, closes.volatility)
    )
    return level * np.exp(detour), volatility * np.exp(-4 * detour)


def _strikes(closes: Closes, session: int, years: Floats, rate: Floats) -> Floats:
    """Expiries x strikes, about a quarter of a standard deviation apart."""
    level = closes.level[session]
    deviation = np.minimum(max(closes.volatility[session], _NORMAL_VOLATILITY) * np.sqrt(years), 0.19)
    gap = 250 * np.maximum(np.round(level * deviation / 4 / 250), 1)
    strikes: Floats = (np.round(level * np.exp(rate * years) / gap)[:, None] + _RUNGS) * gap[:, None]
    return np.asarray(strikes - np.minimum(strikes[:, :1] - gap[:, None], 0))


def _chain(
    strikes: Floats, level: float, volatility: float, years: Floats, rate: Floats, random: np.random.Generator
) -> Floats:
    """Expiries x strikes x (call, put) x (strike, bid, ask): Black's prices with a skew, and a few bad quotes."""
    growth = np.exp(rate * years)[:, None]
    forward = level * growth
    at_the_money = ((_NORMAL_VOLATILITY + (volatility - _NORMAL_VOLATILITY) * np.exp(-years)) * np.sqrt(years))[:, None]
    moneyness = np.log(strikes / forward)
    deviation = at_the_money * (1 - 0.2 * np.tanh(moneyness / at_the_money / 2))
    d1 = deviation / 2 - moneyness / deviation
    call = (forward * ndtr(d1) - strikes * ndtr(d1 - deviation)) / growth
    price = np.stack([call, call - (forward - strikes) / growth], axis=-1)
    spread = 3 + 0.015 * price
    bid, ask = np.maximum(price - spread, 0).round(), (price + spread).round()
    # The money stays clean, so that only the outage stops a calculation.
    luck = np.where(np.abs(moneyness / at_the_money)[..., None] > 0.6, random.random(price.shape), 1)
    crossed = (luck < 0.01) & (bid > 0)
    bid, ask = np.where(crossed, ask, np.where(luck < 0.025, 0, bid)), np.where(crossed, bid, ask)
    return np.stack([np.broadcast_to(strikes[..., None], price.shape), bid, ask], axis=-1)


def _withdraw_put_bids(chain: Floats, level: float) -> None:
    puts = chain[:, :, 1]
    puts[..., 1] = np.where(puts[..., 0] < 1.04 * level, 0, puts[..., 1])
