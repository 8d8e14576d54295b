"""The levels that an index is compared with."""

from datetime import date

import numpy as np
import pandas as pd

from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.definitions.dependencies import parent_universes
from methodologies.definitions.schema import Definition
from methodologies.errors import MethodologyError
from methodologies.levels.calculate import joined_levels

_RETURN_TYPES = ("pr", "tr", "ntr")


def parent_levels(definition: Definition, market: Market, first: date, last: date, currency: str) -> pd.DataFrame:
    """`date, pr, tr, ntr` on the index's business days, with `pr_source, tr_source, ntr_source`.

    A source is `official` if `benchmark_levels` has that return type and currency in the period; a day that it lacks
    is NaN. Otherwise it is `calculated`, from the members, starting at the definition's base value on the first day
    with a list. `attrs["warnings"]` holds the warnings of that calculation. If the calculation fails, the official
    levels stand alone and a warning says why; with none, the failure is raised.
    """
    return parent_levels_in(definition, market, first, last, (currency,))[currency]


def parent_levels_in(
    definition: Definition, market: Market, first: date, last: date, currencies: tuple[str, ...]
) -> dict[str, pd.DataFrame]:
    """By currency, from one pass over the parent's members. Each frame has the warnings of the whole pass."""
    days = pd.DatetimeIndex(market.calendar(definition.calendar).between(first, last).astype(DAY), name="date")
    official = {currency: _official(definition, market, days, currency) for currency in currencies}
    parts, lists = parent_universes(definition), market.universes if market.has("memberships") else {}
    complete = all(name in lists for name in parts)
    listed = days[days >= pd.Timestamp(max(map(market.memberships.first_day, parts)))] if complete else days[:0]
    lacking = tuple(name for name, series in official.items() if len(series) < len(_RETURN_TYPES))
    wanted = tuple(name for name in lacking if len(listed) or not official[name])
    start = first if listed.empty else listed[0].date()
    try:
        levels, warnings = _calculated(definition, market, start, last, wanted) if wanted else (pd.DataFrame(), [])
    except MethodologyError as error:
        if len(currencies) > 1:
            # One currency's missing rates must not cost the others their levels.
            return {currency: parent_levels(definition, market, first, last, currency) for currency in currencies}
        if not official[currencies[0]]:
            raise
        levels, warnings = pd.DataFrame(), [f"{not_calculated(currencies[0])} {error}"]
    unlisted = [f"memberships has no list of {definition.parent} by {last}, so only its official levels show."]
    frames = {}
    for currency, series in official.items():
        own = levels[levels["currency"] == currency] if currency in wanted and len(levels) else levels.iloc[:0, :0]
        columns = {kind: series.get(kind, own.get(kind, np.nan)) for kind in _RETURN_TYPES}
        sources = {f"{kind}_source": "official" if kind in series else "calculated" for kind in _RETURN_TYPES}
        frames[currency] = frame = pd.DataFrame(columns, index=days).dropna(how="all").reset_index().assign(**sources)
        frame.attrs["warnings"] = list(warnings if currency in wanted else unlisted if currency in lacking else ())
    return frames


def not_calculated(currency: str) -> str:
    """How a warning starts when the calculation from the parent's members fails."""
    return f"The parent's levels in {currency} cannot be calculated."


def _official(
    definition: Definition, market: Market, days: pd.DatetimeIndex, currency: str
) -> dict[str, "pd.Series[float]"]:
    rows = market.table("benchmark_levels", required=False)
    rows = rows[(rows["universe"] == definition.parent) & (rows["currency"] == currency) & rows["date"].isin(days)]
    return {str(kind): group.set_index("date")["level"] for kind, group in rows.groupby("return_type")}


def _calculated(
    definition: Definition, market: Market, first: date, last: date, currencies: tuple[str, ...]
) -> tuple[pd.DataFrame, list[str]]:
    """Remembered, because many indices have one parent."""
    name, parts = definition.parent, parent_universes(definition)
    terms = (first, last, currencies, definition.base_value, definition.calendar, definition.sydney_fixing)

    def calculate() -> tuple[pd.DataFrame, list[str]]:
        history = joined_levels(name, parts, market, *terms)
        return history.levels.set_index("date"), history.warnings

    return market.remember(("parent levels", name, parts, terms), calculate)
