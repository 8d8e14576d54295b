"""A, B and C hold 100 shares each at 50, 30 and 20, on New York's days from Monday 3 March 2025."""

from datetime import date

import pandas as pd

from methodologies import Basket, Event, EventKind, Market, calculate_levels, load_definition, universe_levels

DAYS = [day.date() for day in pd.bdate_range("2025-03-03", "2025-04-17")]
CLOSES = {"A": 50.0, "B": 30.0, "C": 20.0}
PARENT = "sp500"


def index(**changes):
    return load_definition("sp500-esg").model_copy(update={"base_value": 1000.0, **changes})


def event(effective, kind="reconstitution", price=None, reference=None):
    """Days are positions in DAYS."""
    price = effective if price is None else price
    return Event(EventKind(kind), DAYS[price if reference is None else reference], DAYS[price], DAYS[effective])


def basket(effective=0, ids="ABC", kind="reconstitution", price=None, reference=None, awf=1.0, removal_prices=None):
    lines = pd.DataFrame({"awf": awf}, index=list(ids))
    lines["index_shares"] = 100 * lines["awf"]
    return Basket(event(effective, kind, price, reference), lines, removal_prices or {})


class Desk:
    def __init__(self, days=6, closes=CLOSES):
        self.days, self.rows, self.closes = DAYS[:days], {}, {}
        self.add("withholding", date=DAYS[0], country="US", rate_pct=30)
        for name, close in closes.items():
            self.security(name).close(name, 0, close).shares(name, 0, 100)
        self.members(0, closes)

    def add(self, dataset, **row):
        self.rows.setdefault(dataset, []).append(row)
        return self

    def security(self, name, **attributes):
        usual = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "45"}
        others = [row for row in self.rows.get("securities", []) if row["security_id"] != name or "date" in attributes]
        self.rows["securities"] = others
        return self.add("securities", security_id=name, company_id=name, name=name, ticker=name, **usual | attributes)

    def close(self, name, since, close, until=None):
        """None leaves the days without a close."""
        self.closes |= {(day, name): close for day in self.days[since:until]}
        return self

    def shares(self, name, day, shares, iwf=1.0, **more):
        return self.add("shares", date=DAYS[day], security_id=name, shares=shares, iwf=iwf, **more)

    def action(self, name, day, kind, **terms):
        return self.add("corporate_actions", ex_date=DAYS[day], security_id=name, type=kind, **terms)

    def spin_off(self, day=1, trades_from=None):
        """A spins off one K, worth 10, for each share."""
        self.security("K").close("K", day if trades_from is None else trades_from, 10.0).close("A", day, 40.0)
        return self.action("A", day, "spin_off", ratio=1, new_security_id="K")

    def members(self, day, ids, universe=PARENT, **more):
        for name in ids:
            self.add("memberships", date=DAYS[day], universe=universe, security_id=name, **more)
        return self

    def fx(self, currency, rates, **more):
        for day, rate in zip(DAYS, rates, strict=False):
            if rate:
                self.add("fx", date=day, currency=currency, per_usd=rate, **more)
        return self

    def frames(self):
        prices = [{"date": day, "security_id": name, "close": x} for (day, name), x in self.closes.items() if x]
        tables = {**self.rows, "prices": prices}
        return {name: pd.DataFrame([_as_text(row) for row in rows]) for name, rows in tables.items()}

    def market(self):
        return Market.from_frames(self.frames())

    def run(self, *baskets, until=-1, **changes):
        return calculate_levels(index(**changes), self.market(), baskets or [basket()], self.days[until])

    def universe(self):
        return universe_levels(PARENT, self.market(), DAYS[0], self.days[-1], "USD")


def _as_text(row):
    return {name: str(value) if isinstance(value, date) else value for name, value in row.items()}
