"""How much of the universes each dataset covers, and when it is late."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.known_datasets import datasets_of
from methodologies.data.market import Market
from methodologies.data.records import in_force
from methodologies.data.research import Research
from methodologies.data.schemas import CLOSES
from methodologies.definitions.catalogue import Catalogue

ASSESSED_IN = {"esg_scores": "score", "involvement": "category", "gss": "status"}
# Where every member should have a row. In the others, such as actions, no row is an answer too.
EXPECTED_OF_ALL = ("securities", "prices", "shares", "fundamentals", *ASSESSED_IN, "rbics", "carbon")
_RECENT_CLOSE_DAYS = 10
_DAILY, _DAILY_WEEKDAYS = (*CLOSES, "fx", "benchmark_levels", "option_quotes", "rates"), 3
_QUARTER, _YEAR = 125, 400
_DAYS_ALLOWED = {
    **dict.fromkeys(("shares", "memberships", "fundamentals"), _QUARTER),
    **dict.fromkeys((*ASSESSED_IN, "rbics", "carbon"), _YEAR),
}


@dataclass(frozen=True)
class Coverage:
    """`covered` of the `members` (securities or companies, by `unit`) have a record in force; else 0 of 0."""

    dataset: str
    rows: int
    first: date | None
    last: date | None
    unit: str = ""
    covered: int = 0
    members: int = 0
    missing: tuple[str, ...] = ()
    """Security ids."""


def late_after(dataset: str, last: date, catalogue: Catalogue | None = None) -> date | None:
    """The last day on which a dataset that ends on `last` is on time. None if it comes only when something happens."""
    if dataset in _DAILY:
        return (pd.Timestamp(last) + pd.offsets.BDay(_DAILY_WEEKDAYS)).date()
    described = datasets_of(catalogue).get(dataset)
    days = _DAYS_ALLOWED.get(dataset, described.late_after_days if described else None)
    return None if days is None else last + timedelta(days)


def members_on(market: Market, day: date) -> list[str]:
    """The securities on any universe's list of that day."""
    return sorted(set(market.as_of("memberships", day, required=False)["security_id"].tolist()))


def assessed(dataset: str, rows: pd.DataFrame) -> pd.DataFrame:
    return Research(dataset, ASSESSED_IN[dataset]).covering(rows) if dataset in ASSESSED_IN else rows


def dataset_coverage(market: Market, dataset: str, day: date) -> Coverage:
    """Members are those of every universe on `day`, less the delisted. A close must be from the ten days to `day`."""
    if dataset == "prices":
        count, dates = int((~np.isnan(market.prices.close)).sum()), pd.Series(market.prices.dates)
    else:
        count, dates = len(market.table(dataset)), market.table(dataset)[market.dataset(dataset).dated_by].dropna()
    first, last = (dates.min().date(), dates.max().date()) if len(dates) else (None, None)
    if not (dataset in EXPECTED_OF_ALL or market.dataset(dataset).covers_all) or not market.has("securities"):
        return Coverage(dataset, count, first, last)
    actions, lines = market.actions(date.min, day, known_on=day), market.securities(day)
    lines = lines[among(lines.index, members_on(market, day))].reset_index()
    lines = lines[~among(lines["security_id"], actions["security_id"][actions["type"] == "delisting"])]
    if dataset == "prices":
        held = market.prices.between(day - timedelta(_RECENT_CLOSE_DAYS), day).rows()
    else:
        held = assessed(dataset, in_force(market.dataset(dataset), market.table(dataset), day))
    key, unit = ("security_id", "securities") if "security_id" in held else ("company_id", "companies")
    found = among(lines[key], held[key])
    missing = tuple(lines["security_id"][~found])
    return Coverage(dataset, count, first, last, unit, lines[key][found].nunique(), lines[key].nunique(), missing)
