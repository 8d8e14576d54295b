"""Changes of listing: a new list of a universe has another line of a company in place of the one before."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np

from methodologies.data.market import Market


class ListingChange(NamedTuple):
    """From the open of `day`. `old` and `new` are positions in the register."""

    day: date
    old: int
    new: int


def listing_changes(
    market: Market, universes: Iterable[str], after: date, until: date, *, known_on: date = date.max
) -> list[ListingChange]:
    """By date. It is a change of listing only if the list gains exactly one line of a company that loses any."""
    found: set[ListingChange] = set()
    for universe in (name for name in universes if name in market.memberships):
        dates, announced, _ = market.memberships.lists(universe)
        due = (dates > np.datetime64(after)) & (dates <= np.datetime64(until)) & ~(announced > np.datetime64(known_on))
        for at in np.flatnonzero(due[1:]).tolist():
            found.update(market.prepared(("listing changes", universe, at), partial(_after, market, universe, at)))
    return sorted(found)


def _after(market: Market, universe: str, at: int) -> list[ListingChange]:
    dates, _, lists = market.memberships.lists(universe)
    before, after = (market.memberships.rows.security[rows] for rows in lists[at : at + 2])
    dropped = before[(before >= 0) & ~np.isin(before, after, kind="table")]
    added = after[(after >= 0) & ~np.isin(after, before, kind="table")]
    if not len(dropped) or not len(added):
        return []
    day = dates[at + 1].astype("datetime64[D]").item()
    companies = market.described(day).companies
    gaining, first, counts = np.unique(companies[added], return_index=True, return_counts=True)
    gained = dict(zip(gaining[counts == 1].tolist(), added[first[counts == 1]].tolist(), strict=True))
    losses = zip(dropped.tolist(), companies[dropped].tolist(), strict=True)
    return [ListingChange(day, old, gained[company]) for old, company in losses if company in gained]


def with_new_listings(lines: Iterable[int], changes: Iterable[ListingChange]) -> list[int]:
    """The lines, and those that take their places."""
    found = set(lines)
    for change in changes:
        if change.old in found:
            found.add(change.new)
    return sorted(found)
