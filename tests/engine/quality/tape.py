"""A clean New York market for the first half of 2025, for tests to spoil.

Each of 30 securities closes at 100 and 101 on alternate sessions, and has 1,000,000 shares and a score.
"""

import pandas as pd

from methodologies import Market
from methodologies.quality import check_market

# From the exchange's published holidays, with the day of mourning on 9 January.
HOLIDAYS = ["2025-01-09", "2025-01-20", "2025-02-17", "2025-04-18", "2025-05-26", "2025-06-19"]
DAYS = [day for day in pd.bdate_range("2025-01-02", "2025-06-30").strftime("%Y-%m-%d") if day not in HOLIDAYS]
IDS = [f"S{number:02}" for number in range(30)]
_LISTING = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "4510"}


class Tape:
    def __init__(self):
        self.closes = pd.DataFrame({name: [100.0 + at % 2 for at in range(len(DAYS))] for name in IDS}, index=DAYS)
        self.rows = {}
        for place, name in enumerate(IDS):
            self.add("securities", security_id=name, company_id=name, name=name, ticker=name, **_LISTING)
            self.add("shares", date=DAYS[0], security_id=name, shares=1_000_000, iwf=1)
            self.add("memberships", date=DAYS[0], universe="all", security_id=name)
            self.add("esg_scores", date=DAYS[0], company_id=name, score=30 + 2 * place)

    def add(self, dataset, **row):
        self.rows.setdefault(dataset, []).append(row)
        return self

    def act(self, day, kind, security="S00", **terms):
        return self.add("corporate_actions", ex_date=day, security_id=security, type=kind, **terms)

    def scale(self, factor, first, last=None, security="S00"):
        self.closes.loc[first:last, security] *= factor
        return self

    def frames(self):
        prices = self.closes.stack().dropna().rename_axis(["date", "security_id"]).rename("close").reset_index()
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items()} | {"prices": prices}

    def findings(self):
        return check_market(Market.from_frames(self.frames()))

    def found(self):
        return [(each.kind, each.severity, each.subject, str(each.date)) for each in self.findings()]
