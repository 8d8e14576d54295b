"""The tables that are kept from a level calculation, whether it is live or a back-test."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import pandas as pd

from methodologies import Basket, Definition, History, Market, MethodologyError, describe_change, parent_levels
from methodologies.data import SECTOR_DIGITS, gics_name

At = Literal["close", "open"]

FIGURES = ["pr", "tr", "ntr", "divisor"]
_ATTRIBUTES = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics"),
    *("exchange", "domicile", "listing_country", "currency"),
]


def with_attributes(lines: pd.DataFrame, securities: pd.DataFrame) -> pd.DataFrame:
    """Lines by security id, with their names and identifiers from `Market.securities`."""
    return securities.loc[lines.index, _ATTRIBUTES].join(lines).rename_axis("security_id")


def divisor_log(history: History) -> pd.DataFrame:
    log = history.divisor_log
    descriptions = pd.Series([describe_change(row) for row in log.itertuples()], index=log.index, dtype="str")
    return log.drop(columns=["old", "new"]).assign(description=descriptions)


def composition(history: History, market: Market) -> pd.DataFrame:
    """`date, sector, weight, count` on the first day, each month's last, and the last."""
    days = history.days
    month_ends = {(day.year, day.month): day for day in days}.values()
    parts = []
    for day in sorted({days[0], *month_ends}):
        weights = history.holdings(day)["weight"]
        sectors = weights.groupby(market.securities(day)["gics"][weights.index].str[:SECTOR_DIGITS])
        parts += [(pd.Timestamp(day), gics_name(str(code), day), part.sum(), len(part)) for code, part in sectors]
    return pd.DataFrame(parts, columns=["date", "sector", "weight", "count"])


def parent(definition: Definition, market: Market, first: date, last: date) -> tuple[pd.DataFrame, list[str]]:
    """The parent's levels in each currency, and warnings. A parent that fails does not stop the index."""
    parts, warnings = [], []
    for currency in definition.currencies:
        try:
            levels = parent_levels(definition, market, first, last, currency)
        except MethodologyError as error:
            warnings.append(f"The parent's levels in {currency} cannot be calculated. {error}")
        else:
            parts.append(levels.assign(currency=currency))
            warnings += [f"Parent: {warning}" for warning in levels.attrs["warnings"]]
    if not parts:
        return pd.DataFrame({"date": pd.to_datetime([]), "currency": pd.Series(dtype="str")}), warnings
    return pd.concat([pd.DataFrame(part) for part in parts], ignore_index=True), list(dict.fromkeys(warnings))


def events(history: History, baskets: Sequence[Basket]) -> list[dict[str, Any]]:
    """The rebalances that have taken effect, with one-way turnover at their effective close."""
    days = history.days
    return [
        {
            "kind": basket.event.kind.value,
            "effective_date": str(basket.event.effective_date),
            "constituents": len(basket.lines),
            "turnover": history.turnover(basket.event.effective_date) if place else None,
        }
        for place, basket in enumerate(baskets)
        if basket.event.effective_date <= days[-1]
    ]
