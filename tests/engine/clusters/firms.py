"""Small markets for the cluster indices. Every line is priced in dollars, on every weekday from `start` to `end`."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from methodologies import Market, event_on, load_definition, rebalance, with_overrides

PIPES, ROADS, POWER = "10102040", "20305020", "55101010"
FARMS, OIL, GOLD = "30202010", "10102020", "15104030"
SINCE = "2014-01-02"
LISTS = ("sp-global-bmi", "sp-developed-bmi", "sp-emerging-bmi", "sp-asx-300", "sp-global-commodity-resources")


@dataclass(frozen=True)
class Firm:
    """`fmc` and `traded` are in US$ million. A receipt, which is `of` another line, has no shares and is on no list."""

    id: str
    gics: str = POWER
    fmc: float = 1000
    home: str = "GB"
    listed: str = ""
    traded: float = 20
    iwf: float = 1
    of: str = ""
    company: str = ""
    type: str = "common"
    designated: bool = False
    exchange: str = "XNYS"
    lists: tuple[str, ...] = LISTS


def firms(prefix, count, gics, top=5000, step=10, **columns):
    """`prefix` and a number, from the largest down."""
    return [Firm(f"{prefix}{n:02}", gics, top - step * (n - 1), **columns) for n in range(1, count + 1)]


def receipt(firm, name="", **columns):
    return Firm(name or f"{firm.id}-ADR", firm.gics, home=firm.home, listed="US", of=firm.id, type="adr", **columns)


def named(prefix, *numbers):
    return {f"{prefix}{n:02}" for n in numbers}


def decided(name, values):
    return [{"date": SINCE, "company_id": company, "name": name, "value": value} for company, value in values.items()]


def frames(lines, end, **others):
    days = pd.bdate_range(end=end, periods=175)
    shares = [line for line in lines if not line.of]
    securities = [
        {
            "security_id": line.id,
            "company_id": line.company or line.of or line.id,
            "name": line.id,
            "ticker": line.id,
            "currency": "USD",
            "domicile": line.home,
            "listing_country": line.listed or line.home,
            "exchange": line.exchange,
            "gics": line.gics,
            "type": line.type,
            "designated": line.designated,
            "underlying_id": line.of,
        }
        for line in lines
    ]
    tables = {
        "securities": securities,
        "prices": {
            "date": days.repeat(len(lines)),
            "security_id": np.tile([line.id for line in lines], len(days)),
            "close": np.tile([40.0 if line.of else 10.0 for line in lines], len(days)),
            "value_traded": np.tile([line.traded * 1e6 for line in lines], len(days)),
        },
        "shares": [{"date": SINCE, "security_id": s.id, "shares": s.fmc * 1e5 / s.iwf, "iwf": s.iwf} for s in shares],
        "memberships": [{"date": SINCE, "universe": name, "security_id": s.id} for s in shares for name in s.lists],
    }
    return {name: pd.DataFrame(rows) for name, rows in (tables | others).items()}


def run(index, day, lines, current=(), overrides=None, **others):
    """`lines` is a list of firms, or the frames of a market."""
    definition, effective = load_definition(index), date.fromisoformat(day)
    if overrides:
        definition = with_overrides(definition, overrides, effective)
    market = Market.from_frames(lines if isinstance(lines, dict) else frames(lines, day, **others))
    return rebalance(definition, market, event_on(definition, effective), current)


def held(result, prefix=""):
    return {name for name in result.constituents.index if name.startswith(prefix)}


def attrs(result, rule):
    return next(step for step in result.steps if step.rule.id == rule).verdicts.attrs


def totals(result, label):
    return result.constituents["weight"].groupby(result.measures[label]).sum().to_dict()
