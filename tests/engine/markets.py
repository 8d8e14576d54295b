"""Small, complete markets for sp500-esg, from a few lines.

    sample = Sample(Line("A", size=60, score=90), Line("B", size=40, score=80))
    sample.put("gss", date="2025-03-03", company_id="B", status="non_compliant")
    sample.frames(), sample.market(), sample.folder(tmp_path), sample.rebalance()

Every fact dates from START, so one sample serves any version of the methodology. Each line closes at 10 on the last
two weekdays of every month to 2026, and has `size` x 1,000 shares.
"""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from methodologies import Market, event_on, load_definition, rebalance, with_overrides
from methodologies.data.schemas import DATASETS

START = "2018-01-02"
REFERENCE, EFFECTIVE = "2025-03-31", "2025-04-30"
CLOSE = 10.0
SOFTWARE, BANKS, ENERGY = "45103010", "40101010", "10102020"
PARENT, LARGE_MID, GLOBAL_1200 = "sp500", "sp-global-largemidcap", "sp-global-1200"
EVERY_LIST, GLOBAL_LISTS = (PARENT, LARGE_MID, GLOBAL_1200), (LARGE_MID, GLOBAL_1200)
TAKE_ALL = {"selection.core_pct": 100, "selection.target_pct": 100, "selection.buffer_pct": 100}

_MONTH_ENDS = pd.date_range("2018-01-01", "2026-12-31", freq="BME")
_DAYS = tuple(_MONTH_ENDS.union(_MONTH_ENDS - pd.offsets.BDay()).strftime("%Y-%m-%d"))


@dataclass(frozen=True)
class Line:
    """One security. None for `score`, `category` or `status` leaves that row out. A company's first line gives them."""

    id: str
    size: float = 100
    score: float | None = 50
    gics: str = SOFTWARE
    company: str = ""
    currency: str = "USD"
    type: str = "common"
    category: str | None = "none"
    revenue: float | None = None
    ownership: float | None = None
    status: str | None = "compliant"
    percentile: float | None = 50
    lists: tuple[str, ...] = EVERY_LIST


class Sample:
    """With `padding`, each line gets a peer outside the parent that scores 0, so none is in the worst quarter."""

    def __init__(self, *lines, padding=True, days=_DAYS):
        self.rows = {}
        self._companies = set()
        for line in lines:
            self._add_line(line, days)
        for line in lines if padding else ():
            self._add_line(Line(f"peer-{line.id}", score=0, gics=line.gics, lists=GLOBAL_LISTS), ())

    def _add_line(self, line, days):
        security, company = {"security_id": line.id}, {"company_id": line.company or line.id}
        names = {"name": f"{line.id} Inc.", "ticker": line.id.upper()}
        listing = {"currency": line.currency, "domicile": "US", "listing_country": "US", "exchange": "XNYS"}
        self.add("securities", **security, **company, **names, **listing, gics=line.gics, type=line.type)
        self.add("shares", date=START, **security, shares=line.size * 1000, iwf=1.0)
        for day in days:
            self.add("prices", date=day, **security, close=CLOSE)
        for universe in line.lists:
            self.add("memberships", date=START, universe=universe, **security)
        if company["company_id"] in self._companies:
            return
        self._companies.add(company["company_id"])
        if line.score is not None:
            self.add("esg_scores", date=START, **company, score=line.score)
        if line.category is not None:
            figures = {"revenue_pct": line.revenue, "ownership_pct": line.ownership}
            self.add("involvement", date=START, **company, category=line.category, **figures)
        if line.status is not None:
            self.add("gss", date=START, **company, status=line.status, gc_percentile=line.percentile)

    def add(self, dataset, **row):
        self.rows.setdefault(dataset, []).append(row)
        return self

    def put(self, dataset, **row):
        """Add a row in place of any with the same key."""
        return self.drop(dataset, lambda old: all(old.get(k) == row.get(k) for k in DATASETS[dataset].key)).add(
            dataset, **row
        )

    def drop(self, dataset, unwanted):
        self.rows[dataset] = [row for row in self.rows.get(dataset, []) if not unwanted(row)]
        return self

    def new_list(self, day, ids, universe=PARENT, **columns):
        for security in ids:
            self.add("memberships", date=day, universe=universe, security_id=security, **columns)
        return self

    def frames(self):
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items() if rows}

    def market(self):
        return Market.from_frames(self.frames())

    def folder(self, path):
        path.mkdir(parents=True, exist_ok=True)
        for name, frame in self.frames().items():
            frame.to_csv(path / f"{name}.csv", index=False)
        return path

    def rebalance(self, effective=EFFECTIVE, current=(), overrides=None):
        day, definition = date.fromisoformat(effective), load_definition("sp500-esg")
        if overrides:
            definition = with_overrides(definition, overrides, day)
        return rebalance(definition, self.market(), event_on(definition, day), current)

    def screen(self, effective=EFFECTIVE, current=()):
        """A rebalance whose selection takes every eligible company."""
        return self.rebalance(effective, current, TAKE_ALL)


def weights(result):
    return result.constituents["weight"].to_dict()


def excluded(result):
    """The rule that put each security out."""
    return result.lines["rule"][result.lines["status"] == "out"].to_dict()


def outcomes(result, rule):
    return next(step for step in result.steps if step.rule.id == rule).verdicts["outcome"].to_dict()
