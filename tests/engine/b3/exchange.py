"""Small Brazilian markets in which every figure is known.

A stock's close goes up by `swing` and back on alternate sessions, and stands at `close` on the reference date, so a
larger swing is a higher volatility. Its value traded is the same every day.
"""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import pandas as pd

from methodologies import Market, business_days, event_on, load_definition, rebalance, with_overrides
from methodologies.data.schemas import DATASETS

LONG_AGO = "2010-01-04"
BRAZIL = ("sp-brazil-bmi", "sp-brazil-smallcap")


@dataclass
class Stock:
    id: str
    swing: float = 0.01
    close: float = 10.0
    fmc: float = 2e9
    traded: float = 5e7
    iwf: float = 1.0
    first: str = LONG_AGO
    company: str = ""
    lists: tuple[str, ...] = BRAZIL
    about: dict = field(default_factory=dict)
    accounts: dict = field(default_factory=dict)
    score: float = 50
    dividend: float = 0


def stocks(count, prefix="S", **figures):
    """S01, S02 and so on. A figure may be a function of the number."""
    return [
        Stock(f"{prefix}{n:02}", **{name: value(n) if callable(value) else value for name, value in figures.items()})
        for n in range(1, count + 1)
    ]


def names(*numbers, prefix="S"):
    return {f"{prefix}{n:02}" for n in numbers}


class Exchange:
    """A market for one event of an index, with prices from 16 months before it until `until`."""

    def __init__(self, index, effective, *members, until=None):
        self.definition = load_definition(index)
        self.event = event_on(self.definition, date.fromisoformat(effective))
        self.until = date.fromisoformat(until or effective)
        self.rows = {name: [] for name in ("securities", "shares", "memberships")}
        self.quotes = {}
        self.add("fx", date=LONG_AGO, currency="BRL", per_usd=5.0)
        for stock in members:
            self._list(stock)

    def _list(self, stock):
        key, company = {"security_id": stock.id}, {"company_id": stock.company or stock.id}
        place = {"currency": "BRL", "domicile": "BR", "listing_country": "BR", "exchange": "BVMF", "gics": "40101010"}
        about = place | stock.about
        self.add("securities", **key, **company, name=stock.id, ticker=stock.id, **about)
        self.add("shares", date=LONG_AGO, **key, shares=stock.fmc / stock.close / stock.iwf, iwf=stock.iwf)
        for universe in stock.lists:
            self.add("memberships", date=LONG_AGO, universe=universe, **key)
        if stock.accounts:
            self.add("fundamentals", date=LONG_AGO, **key, **stock.accounts)
        if stock.dividend:
            day = str(self.event.reference_date - timedelta(30))
            self.add("corporate_actions", ex_date=day, **key, type="dividend", amount=stock.dividend)
        self.put("esg_scores", date=LONG_AGO, **company, score=stock.score)
        self.put("involvement", date=LONG_AGO, **company, category="none")
        self.put("gss", date=LONG_AGO, **company, status="compliant")
        start = max(date.fromisoformat(stock.first), self.event.effective_date - timedelta(490))
        days = business_days(about["exchange"]).between(start, self.until)
        steps = np.arange(len(days)) - days.searchsorted(np.datetime64(self.event.reference_date))
        figures = {"close": stock.close * (1 + stock.swing * (steps % 2)), "value_traded": float(stock.traded)}
        self.quotes[stock.id] = pd.DataFrame(figures, pd.DatetimeIndex(days, name="date"))

    def add(self, dataset, **row):
        self.rows.setdefault(dataset, []).append(row)
        return self

    def put(self, dataset, **row):
        key = [name for name in DATASETS[dataset].record if name in row]
        self.rows[dataset] = [old for old in self.rows.get(dataset, []) if any(old[k] != row[k] for k in key)]
        return self.add(dataset, **row)

    def designate(self, day, company, name, value="true"):
        return self.add("designations", date=day, company_id=company, name=name, value=value)

    def drop_days(self, stock, first, last):
        quotes = self.quotes[stock]
        self.quotes[stock] = quotes.drop(quotes[first:last].index)
        return self

    def frames(self):
        prices = pd.concat(self.quotes, names=["security_id"]).reset_index()
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items()} | {"prices": prices}

    def market(self):
        return Market.from_frames(self.frames())

    def run(self, current=(), overrides=None, **options):
        definition = self.definition
        if overrides:
            definition = with_overrides(definition, overrides, self.event.effective_date)
        result = rebalance(definition, self.market(), self.event, current, **options)
        # Every branch that a test reaches must also be able to put itself into words.
        for step in result.steps:
            rule, firsts = step.rule, np.unique(step.verdicts["outcome"].to_numpy(str), return_index=True)[1]
            for verdict in step.verdicts.iloc[firsts].itertuples():
                assert not re.search(r"\bnan\b|None\b|NaT", rule.explain(verdict) + rule.describe())
        return result


def held(result):
    return set(result.constituents.index)


def verdicts(result, rule):
    return next(step for step in result.steps if step.rule.id == rule).verdicts
