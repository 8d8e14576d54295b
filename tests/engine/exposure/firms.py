"""Small markets for the exposure-score indices. Sizes and value traded are in US$ million, and every close is 10."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from methodologies import Market, catalogue_definition, event_on, rebalance, rests_on, with_overrides

START = "2014-01-02"
SOLAR, WIND_POWER, ELECTRIC_UTILITY, OTHER = "401015201520", "651010351045", "651010101010", "401020101010"
CHIPS = "551020101010"


@dataclass(frozen=True)
class Firm:
    id: str
    size: float = 1000
    traded: float = 10
    gics: str = "20104020"
    domicile: str = "US"
    listed_in: str = "US"
    iwf: float = 1
    revenue: dict = field(default_factory=lambda: {OTHER: 100})
    focus: str | None = None
    carbon: float | None = None
    renewable: float | None = None
    involved: tuple = ("none", None, None)
    status: str = "compliant"
    judged: dict = field(default_factory=dict)


def solar(name, pct=100, **facts):
    return Firm(name, revenue={SOLAR: pct}, **facts)


def row(prefix, count, make=Firm, largest=2000, **facts):
    """`P01` is the largest, and each is US$ 5 million smaller than the last."""
    return [make(f"{prefix}{n:02}", size=largest - 5 * n, **facts) for n in range(1, count + 1)]


def names(prefix, *spans):
    """`names("P", (1, 3), 7)` is P01, P02, P03 and P07."""
    ranges = (range(span[0], span[1] + 1) if isinstance(span, tuple) else [span] for span in spans)
    return {f"{prefix}{n:02}" for numbers in ranges for n in numbers}


def frames(firms, first="2025-01-02", last="2025-10-31"):
    def table(rows):
        return pd.DataFrame(rows).assign(date=START)

    lines = pd.DataFrame({"security_id": [f.id for f in firms], "volume": [f.traded * 1e5 for f in firms]})
    tables = {
        "securities": table(
            {"security_id": f.id, "company_id": f.id, "name": f.id, "ticker": f.id, "gics": f.gics}
            | {"domicile": f.domicile, "listing_country": f.listed_in, "currency": "USD", "exchange": "XNYS"}
            for f in firms
        ),
        "prices": pd.DataFrame({"date": pd.bdate_range(first, last), "close": 10.0}).merge(lines, how="cross"),
        "fx": pd.DataFrame({"date": pd.bdate_range(first, last), "currency": "KRW", "per_usd": 1400.0}),
        "shares": table({"security_id": f.id, "shares": f.size * 1e5, "iwf": f.iwf} for f in firms),
        "memberships": table({"security_id": f.id, "universe": "sp-global-bmi"} for f in firms),
        "rbics": table(
            {"company_id": f.id, "code": code, "revenue_pct": pct, "focus": f.focus and code == f.focus}
            for f in firms
            for code, pct in f.revenue.items()
        ),
        "carbon": table(
            {"company_id": f.id, "carbon_to_revenue": f.carbon, "renewable_generation_pct": f.renewable} for f in firms
        ),
        "involvement": table(
            dict(zip(("company_id", "category", "revenue_pct", "ownership_pct"), (f.id, *f.involved), strict=True))
            for f in firms
        ),
        "gss": table({"company_id": f.id, "status": f.status} for f in firms),
        "designations": table(
            {"company_id": f.id, "name": name, "value": str(value)} for f in firms for name, value in f.judged.items()
        ),
    }
    return {name: rows for name, rows in tables.items() if len(rows)}


def add(tables, name, *rows):
    tables[name] = pd.concat([tables.get(name), pd.DataFrame(rows)])


def run(index, tables, effective="2025-10-17", current=(), overrides=None, **options):
    day, definition = date.fromisoformat(effective), catalogue_definition(index)
    definition = with_overrides(definition, overrides, day) if overrides else definition
    tables = frames(tables) if isinstance(tables, list) else tables
    # Only what the index declares, which is quicker and shows that it needs no more.
    rules = [definition, *map(catalogue_definition, () if "upstream" in options else rests_on(definition, day))]
    needed = {"designations", *(name for each in rules for name in each.version_on(day).datasets())}
    needed |= set() if definition.currency == "USD" else {"fx"}
    market = Market.from_frames({name: rows for name, rows in tables.items() if name in needed})
    return rebalance(definition, market, event_on(definition, day), current, **options)


def held(result, prefix=""):
    return {name for name in result.constituents.index if name.startswith(prefix)}


def verdicts(result, rule):
    return next(step.verdicts for step in result.steps if step.rule.id == rule)
