"""The delistings that take securities off a list."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from methodologies.data.market import Market
from methodologies.data.rows import Positions, Rows


def delistings(market: Market) -> Rows:
    """All of them, by ex-date."""

    def build() -> Rows:
        rows = market.table("corporate_actions", required=False)
        return Rows(rows[rows["type"] == "delisting"].sort_values("ex_date", kind="stable"), market.register)

    return market.prepared("delistings", build)


def delisted(
    market: Market, at: Positions, list_date: date, day: date, *, known_on: date, priced_on: date
) -> Positions:
    """For each security, the row of `delistings` that takes it off a list of `list_date` by the open of `day`, or -1.

    One from before the list counts too, because a list can lag, unless the security has a close from that ex-date to
    `priced_on`.
    """
    rows = delistings(market)
    due = np.flatnonzero((rows["ex_date"] <= np.datetime64(day)) & ~(rows["announced"] > np.datetime64(known_on)))
    if not len(due):
        return np.full(len(at), -1)
    last = np.full(len(market.register) + 1, -1)
    np.maximum.at(last, rows.security[due], due)
    found = np.where(at >= 0, last[at], -1)
    ex_date = rows.take("ex_date", found)
    if len(earlier := np.flatnonzero(ex_date <= np.datetime64(list_date))):
        closes = market.prices.last_cells(market.price_columns[at[earlier]], priced_on)
        found[earlier[market.prices.dates_of(closes) >= ex_date[earlier]]] = -1
    return found


def is_delisted(market: Market, at: Positions, day: date, list_date: date | None = None) -> NDArray[np.bool_]:
    """As known and priced on `day`, for a list of that day unless another is given."""
    return delisted(market, at, list_date or day, day, known_on=day, priced_on=day) >= 0
