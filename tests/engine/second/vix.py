"""The S&P/B3 Ibovespa VIX, and ten years of random option quotes for it."""

import math
from collections import defaultdict
from datetime import datetime, time, timedelta, timezone
from random import Random
from statistics import NormalDist
from zoneinfo import ZoneInfo

from tests.engine.second.days import DAY, FIRST, LAST, WEDNESDAY, calendar, month_end, weekdays

BRAZIL, NEW_YORK = timezone(timedelta(hours=-3)), ZoneInfo("America/New_York")
TROUBLES = ("a term with no quotes", "a side with no bids", "crossed at the money", "outside the hours")


def expiry(year, month):
    fifteenth = month_end(year, month).replace(day=15)
    wednesday = next(day for day in weekdays(fifteenth - 3 * DAY, fifteenth + 3 * DAY) if day.weekday() == WEDNESDAY)
    return calendar("BVMF").on_or_after(wednesday)


def settlement(day):
    summer = datetime.combine(day, time(12), NEW_YORK).dst()
    return datetime.combine(day, time(17 if summer else 18), BRAZIL)


def terms(day):
    """The first two monthly expiries with at least six business days to go."""
    coming = [expiry(day.year, day.month + ahead) for ahead in range(3)]
    return [each for each in coming if len(calendar("BVMF").between(day + DAY, each)) >= 6][:2]


def is_published(moment):
    day = moment.date()
    opens, closes = datetime.combine(day, time(10, 30), BRAZIL), settlement(day) - timedelta(minutes=15)
    return day in calendar("BVMF") and opens <= moment <= closes


def variance(chain, years, rate):
    """`chain` has (bid, ask) by (strike, type). None if the term cannot be calculated."""

    def mid(strike, side):
        return sum(chain[strike, side]) / 2

    def valid(strike, side):
        bid, ask = chain.get((strike, side), (None, None))
        return bid is not None and 0 < bid <= ask

    strikes, growth = sorted({strike for strike, _ in chain}), math.exp(rate * years)
    pairs = [strike for strike in strikes if valid(strike, "call") and valid(strike, "put")]
    if not pairs:
        return None
    money = min(pairs, key=lambda strike: abs(mid(strike, "call") - mid(strike, "put")))
    forward = money + growth * (mid(money, "call") - mid(money, "put"))
    centre = min(strikes, key=lambda strike: abs(strike - forward))
    prices = {}
    for side, outward in (
        ("put", [k for k in strikes[::-1] if k < centre]),
        ("call", [k for k in strikes if k > centre]),
    ):
        top_bid, top_ask = chain.get((centre, side), (None, None))
        if top_bid is None or top_bid > top_ask:
            return None
        zeros, found = 0, {}
        for strike in outward:
            bid, ask = chain.get((strike, side), (None, None))
            if bid is not None:
                zeros = zeros + 1 if bid == 0 else 0
            if zeros == 2:
                break
            if valid(strike, side) and bid <= top_bid and ask <= top_ask:
                found[strike] = mid(strike, side)
        if not found:
            return None
        prices |= found
    prices[centre] = (mid(centre, "call") + mid(centre, "put")) / 2
    used, total = sorted(prices), 0
    for at, strike in enumerate(used):
        around = used[max(at - 1, 0) : at + 2]
        total += (around[-1] - around[0]) / (len(around) - 1) / strike**2 * growth * prices[strike]
    return (2 * total - (forward / centre - 1) ** 2) / years


def value(moment, chains, rates):
    days, totals = [], []
    for day in terms(moment.date()):
        days.append((settlement(day) - moment) / DAY)
        found = variance(chains[day], days[-1] / 365, rates[moment.date(), day] / 100)
        if found is None or found <= 0:
            return None
        totals.append(found * days[-1] / 365)
    near_share = (days[1] - 30) / (days[1] - days[0])
    blended = (totals[0] * near_share + totals[1] * (1 - near_share)) * 365 / 30
    return 100 * math.sqrt(blended) if blended > 0 else None


def series(quotes, rates):
    """By time, (status, published value)."""
    snapshots, found, last = defaultdict(lambda: defaultdict(dict)), {}, math.nan
    for moment, day, strike, side, bid, ask in quotes:
        snapshots[moment][day][strike, side] = bid, ask
    for moment, chains in sorted(snapshots.items()):
        if not is_published(moment):
            found[moment] = "closed", last
        elif new := value(moment, chains, rates):
            found[moment], last = ("calculated", new), new
        else:
            found[moment] = "unavailable" if math.isnan(last) else "republished", last
    return found


def random_chain(pick, forward, years, volatility, rate, trouble):
    """Black's prices with a spread, and now and then a zero, blank, crossed, dear or absent quote."""
    deviation, normal = volatility * math.sqrt(years), NormalDist().cdf
    step = round(forward * deviation / 2, -1)
    for away in range(-5, 6):
        strike = step * (round(forward / step) + away)
        upper = math.log(forward / strike) / deviation + deviation / 2
        call = forward * normal(upper) - strike * normal(upper - deviation)
        for side, price in (("call", call), ("put", call - forward + strike)):
            price *= math.exp(-rate / 100 * years)
            bid, ask, luck = price * pick.uniform(0.95, 1), price * pick.uniform(1, 1.05), pick.random()
            if luck < 0.012 * away**2 or (trouble == "a side with no bids" and side == "put" and away < 0):
                bid = 0
            elif luck > 0.99 or (trouble == "crossed at the money" and away == 0):
                bid = 1.1 * ask
            elif luck > 0.98:
                bid = None
            elif luck > 0.97 and away:
                ask += forward * deviation
            elif luck > 0.96:
                continue
            yield strike, side, bid, ask


def random_quotes(seed):
    """A snapshot each weekday, of three months and sometimes a weekly. Also the rates, and the troubles by time."""
    pick, quotes, rates, troubles = Random(seed), [], {}, {}
    spot, volatility = 100_000, 0.25
    for day in weekdays(FIRST, LAST):
        spot *= (100_000 / spot) ** 0.01 * pick.lognormvariate(0, 0.015)
        volatility *= (0.25 / volatility) ** 0.05 * pick.lognormvariate(0, 0.05)
        trouble = pick.choice(TROUBLES) if pick.random() < 0.1 else None
        clock = pick.choice([(10, 30), (13, 7), (16, 45), (16, 45), (17, 45)])
        moment = datetime.combine(day, time(*(10, 29) if trouble == "outside the hours" else clock), BRAZIL)
        months = [each for ahead in range(4) if (each := expiry(day.year, day.month + ahead)) > day][:3]
        troubled, troubles[moment] = pick.choice(terms(day)), trouble
        for each in months + ([months[0] + 7 * DAY] if pick.random() < 0.2 else []):
            years, rate = (each - day).days / 365, rates.setdefault((day, each), pick.uniform(6, 14))
            own = trouble if each == troubled else None
            if own != "a term with no quotes":
                forward, level = spot * math.exp(rate / 100 * years), volatility * pick.uniform(0.95, 1.05)
                quotes += [(moment, each, *row) for row in random_chain(pick, forward, years, level, rate, own)]
    return quotes, rates, troubles
