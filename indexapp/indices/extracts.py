"""The tables that are kept from a level calculation, whether it is live or a back-test."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies import Basket, Definition, History, Market, MethodologyError, parent_levels
from methodologies.host import SECTOR_DIGITS, gics_name, not_calculated, parent_levels_in, places_in
from methodologies.host import divisor_sentence as sentence

At = Literal["close", "open"]

FIGURES = ["pr", "tr", "ntr", "divisor"]
_ATTRIBUTES = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics"),
    *("exchange", "domicile", "listing_country", "currency"),
]


def with_attributes(lines: pd.DataFrame, securities: pd.DataFrame) -> pd.DataFrame:
    """Lines by security id, with their names and identifiers from `Market.securities`."""
    columns = attributes_of(lines.index, securities, _ATTRIBUTES) | {
        str(name): each.array for name, each in lines.items()
    }
    return pd.DataFrame(columns, lines.index.rename("security_id"))


def attributes_of(ids: Any, securities: pd.DataFrame, names: Sequence[str]) -> dict[str, Any]:
    """Those columns of `Market.securities`, for these ids."""
    at = places_in(ids, securities.index)
    if (at < 0).any():
        raise KeyError(f"{ids[at < 0][0]} is not in securities.")
    return {name: securities[name].array.take(at) for name in names}


def divisor_log(history: History, day: date | None = None) -> pd.DataFrame:
    """Of one day, or of all."""
    log = history.divisor_log_on(day) if day else history.divisor_log
    # Every currency has the same changes.
    own = log[log["currency"] == log["currency"].iloc[0]] if len(log) else log
    sentences = list(map(sentence, *(own[name].tolist() for name in ("cause", "security_id", "old", "new"))))
    descriptions = pd.Series(sentences * log["currency"].nunique(), index=log.index, dtype="str")
    return log.drop(columns=["old", "new"]).assign(description=descriptions)


def composition(history: History, market: Market) -> pd.DataFrame:
    """`date, sector, weight, count` on the first day, each month's last, and the last."""
    days = history.days
    month_ends = {(day.year, day.month): day for day in days}.values()
    parts = []
    for day in sorted({days[0], *month_ends}):
        weights = history.weights(day)
        codes = market.described(day).take("gics", market.register.positions(weights.index))
        names, sector = np.unique(codes.astype(f"U{SECTOR_DIGITS}"), return_inverse=True)
        totals = np.bincount(sector, weights), np.bincount(sector)
        parts += [
            (pd.Timestamp(day), gics_name(code, day), weight, count)
            for code, weight, count in zip(names.tolist(), *totals, strict=True)
        ]
    return pd.DataFrame(parts, columns=["date", "sector", "weight", "count"])


def parent(definition: Definition, market: Market, first: date, last: date) -> tuple[pd.DataFrame, list[str]]:
    """The parent's levels in each currency, and warnings. A parent that fails does not stop the index."""
    warnings = []
    try:
        found = parent_levels_in(definition, market, first, last, definition.currencies)
    except MethodologyError:
        # One currency's missing rates must not cost the others their levels.
        found = {}
        for currency in definition.currencies:
            try:
                found[currency] = parent_levels(definition, market, first, last, currency)
            except MethodologyError as error:
                warnings.append(f"{not_calculated(currency)} {error}")
    parts = [levels.assign(currency=currency) for currency, levels in found.items()]
    warnings += [f"Parent: {warning}" for levels in found.values() for warning in levels.attrs["warnings"]]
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
