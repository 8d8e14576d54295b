"""The levels that an index is compared with."""

from datetime import date

import numpy as np
import pandas as pd

from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.definitions.dependencies import parent_universes
from methodologies.definitions.schema import Definition
from methodologies.levels.calculate import universe_levels
from methodologies.levels.treatment import Treatment
from methodologies.schedule.calendars import business_days

_RETURN_TYPES = ("pr", "tr", "ntr")


def parent_levels(definition: Definition, market: Market, first: date, last: date, currency: str) -> pd.DataFrame:
    """`date, pr, tr, ntr` on the index's business days, with `pr_source, tr_source, ntr_source`.

    A source is `official` if `benchmark_levels` has that return type and currency in the period; a day that it lacks
    is NaN. Otherwise it is `calculated`, from the members, starting at the definition's base value on the first day
    with a list. `attrs["warnings"]` holds the warnings of that calculation.
    """
    days = pd.DatetimeIndex(business_days(definition.calendar).between(first, last).astype(DAY), name="date")
    rows = market.table("benchmark_levels", required=False)
    rows = rows[(rows["universe"] == definition.parent) & (rows["currency"] == currency) & rows["date"].isin(days)]
    series = {str(kind): group.set_index("date")["level"] for kind, group in rows.groupby("return_type")}
    sources = {f"{kind}_source": "official" if kind in series else "calculated" for kind in _RETURN_TYPES}
    warnings: list[str] = []
    if len(series) < len(_RETURN_TYPES):
        parts, lists = parent_universes(definition), market.universes if market.has("memberships") else {}
        complete = all(name in lists for name in parts)
        listed = days[days >= max(lists[name]["date"].min() for name in parts)] if complete else days[:0]
        if listed.empty and series:
            warnings = [f"memberships has no list of {definition.parent} by {last}, so only its official levels show."]
        else:
            history = universe_levels(
                definition.parent,
                market,
                first if listed.empty else listed[0].date(),
                last,
                currency,
                base_value=definition.base_value,
                calendar=definition.calendar,
                fixing=Treatment.of(definition).fixing(currency),
                parts=parts,
            )
            calculated, warnings = history.levels.set_index("date"), history.warnings
            series = {kind: calculated[kind] for kind in _RETURN_TYPES} | series
    frame = pd.DataFrame({kind: series.get(kind, np.nan) for kind in _RETURN_TYPES}, index=days)
    frame = frame.dropna(how="all").reset_index().assign(**sources)
    frame.attrs["warnings"] = warnings
    return frame
