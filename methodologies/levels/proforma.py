"""A published pro-forma, brought up to date."""

from datetime import date
from functools import partial

import pandas as pd

from methodologies.data.market import Market
from methodologies.data.records import known_by
from methodologies.definitions.schema import Definition
from methodologies.levels.basket import Basket
from methodologies.levels.divisor_log import sentence
from methodologies.levels.fx import Rates
from methodologies.levels.holdings import holdings_frame
from methodologies.levels.opening import Opening
from methodologies.levels.pending import Pending
from methodologies.levels.treatment import Treatment

_DATASETS = ("securities", "shares", "corporate_actions", "memberships", "fx", "closures")


def adjusted_proforma(definition: Definition, market: Market, basket: Basket, known_on: date) -> pd.DataFrame:
    """The basket's lines after the events that are known on that day and due by its effective date.

    By security id: `close` (the last known, adjusted), `fx, shares, iwf, factor, awf, index_shares, weight`. Securities
    that leave at the effective close are gone. `attrs["events"]` lists what was applied, as sentences.
    """
    known = _as_known(market, known_on)
    pending = Pending(Treatment.of(definition), known, basket)
    period = pending.period
    last_evening = Opening(period, pending.book, period.last + 1)
    last_evening.change_constituents()
    book = last_evening.book
    frame = holdings_frame(
        period, book, Rates(period, definition.currency, strict=False).on(book["column"], period.last)
    )
    frame.attrs["events"] = [
        f"{period.day(t)}: {sentence(change.cause, period.arrays.ids[column], old, new)}"
        for t, change in [*pending.changes, *((period.last + 1, change) for change in last_evening.changes)]
        for column, old, new in zip(change.columns, change.old, change.new, strict=True)
    ]
    return frame


def _as_known(market: Market, day: date) -> Market:
    """The last one is kept, because the daily close asks for the same day for every pending pro-forma."""
    kept: dict[date, Market] = market.prepared("as known", dict)
    if day not in kept:
        kept.clear()
        tables = {name: _known_rows(name, market.table(name), day) for name in _DATASETS if market.has(name)}
        prices = market.prices.between(date.min, day)
        loaders = {name: partial(rows.copy, deep=False) for name, rows in tables.items()}
        kept[day] = Market(loaders | {"prices": prices.rows}, market.origin, lambda: prices)
    return kept[day]


def _known_rows(name: str, table: pd.DataFrame, day: date) -> pd.DataFrame:
    if name == "fx":
        return table[table["date"] <= pd.Timestamp(day)]
    if name == "memberships" and (unannounced := table["announced"] > pd.Timestamp(day)).any():
        return table[~unannounced.groupby([table["universe"], table["date"]]).transform("any")]
    return known_by(table, day)
