"""Current constituents that a universe cannot judge by the parent's list alone."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.listing_changes import listing_changes
from methodologies.data.panel import Flags
from methodologies.data.rows import Positions
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.events import EventKind


def awaiting_new_listing(sheet: Worksheet, universes: Iterable[str], places: Positions, held: Flags) -> dict[int, int]:
    """By each line that still stands for its company in this event, the listing that is to take its place.

    The event then judges the old line, and the levels pass its index shares on. Only an event that adds securities
    takes a new line itself, if that is listed and has a close by the reference date. `places` has each security's row
    in the list, and is changed so that the old line has the new one's.
    """
    market, event, awaiting = sheet.market, sheet.event, {}
    days = event.reference_date, sheet.calendar.after(event.effective_date)
    for _, old, new in listing_changes(market, universes, *days, known_on=event.effective_date):
        if held[new] or (places[old] < 0 and not (held[old] and places[new] >= 0)):
            continue
        if places[old] < 0:
            close = market.prices.last_cells(market.price_columns[[new]], event.reference_date)
            if event.kind.adds and not np.isnat(market.prices.dates_of(close)).any():
                continue
            places[old], places[new] = places[new], -1
            sheet.old_listings[market.register.names[new]] = market.register.names[old]
        awaiting[old] = new
    return awaiting


def deleted_meanwhile(sheet: Worksheet, universes: Iterable[str], at: Positions) -> Flags:
    """At an event that adds nobody, the lines that the parent has dropped since the reference date and lists again.

    An index that follows deletions has let them go, so to weight them would add them.
    """
    market, event, found = sheet.market, sheet.event, np.zeros(len(at), dtype=bool)
    if event.kind.adds or not sheet.follows_deletions:
        return found
    first, last = np.datetime64(event.reference_date), np.datetime64(sheet.calendar.after(event.effective_date))
    for name in universes:
        dates, announced, lists = market.memberships.lists(name)
        known = np.flatnonzero((dates <= last) & ~(announced > np.datetime64(event.effective_date)))
        since = known[max(int((dates[known] <= first).sum()) - 1, 0) :]
        if len(since) > 2:
            on = np.array([np.isin(at, market.memberships.rows.security[lists[each]]) for each in since])
            found |= on[0] & on[-1] & ~on.all(axis=0)
    return found


def leaving_spin_offs(sheet: Worksheet, ids: "pd.Index[str]") -> Flags:
    """The companies that are held only as spin-offs, at a reweighting that ends their stay.

    Where the holdings do not say, they are those spun off since the last reconstitution's reference date.
    """
    if sheet.event.kind is not EventKind.REWEIGHTING or sheet.spin_offs != "next_rebalance":
        return np.zeros(len(ids), dtype=bool)
    if "spun_off" in sheet.held:
        return among(ids, sheet.held.index[sheet.held["spun_off"].astype(bool)])
    rows = sheet.market.table("corporate_actions", required=False)
    after, until = map(pd.Timestamp, (sheet.last_reconstitution.reference_date, sheet.event.reference_date))
    rows = rows[(rows["type"] == "spin_off") & rows["ex_date"].between(after, until, inclusive="right")]
    return among(ids, sheet.current.intersection(rows["new_security_id"]))
