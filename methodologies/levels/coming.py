"""Events that are known and still to come."""

from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.citations import cite
from methodologies.data.in_force import share_counts
from methodologies.data.listing_changes import listing_changes
from methodologies.data.market import Market
from methodologies.data.records import known_by

_TEXT = ["new_security_id", "universe", "source"]
_FIGURES = ["amount", "ratio", "price", "shares", "iwf", "factor"]


def coming_events(
    market: Market,
    ids: Iterable[str],
    day: date,
    days_ahead: int,
    *,
    universes: Iterable[str] | None = None,
    deletions: bool = True,
) -> pd.DataFrame:
    """What is known on `day` to befall these securities in the next `days_ahead` calendar days, by date and id.

    `type` is a corporate action's, or `shares`, `iwf`, `addition`, `deletion` or `factor`; the last three are changes
    to the lists of `universes` (by default, all). `date` is the day from whose open the event applies. The figures
    `amount, ratio, price, shares, iwf, factor` and the texts `new_security_id, universe` are blank where they do not
    apply; `announced` and `source` come from the row.

    A deletion that is a change of listing has the `new_security_id`. Without `deletions`, no other is given.
    """
    wanted, until = (
        pd.Index(ids if isinstance(ids, pd.Index) else list(ids), dtype="str").unique(),
        day + timedelta(days_ahead),
    )
    actions = market.remember(("coming actions", day, until), lambda: market.actions(day, until, known_on=day))
    actions = actions.rename(columns={"ex_date": "date"})
    parts = [actions[among(actions["security_id"], wanted)], *_share_changes(market, wanted, day, until)]
    if market.has("memberships"):
        for universe in market.universes if universes is None else universes:
            parts += _list_changes(market, universe, wanted, day, until)
    events = pd.concat([part.assign(source=cite(part)) for part in parts], ignore_index=True)
    events = events.reindex(columns=["date", "security_id", "type", *_FIGURES, *_TEXT, "announced"])
    events[_TEXT] = events[_TEXT].astype("str").fillna("")
    if not deletions:
        events = events[(events["type"] != "deletion") | (events["new_security_id"] != "")]
    return events.sort_values(["date", "security_id"], kind="stable", ignore_index=True)


def _due(rows: pd.DataFrame, day: date, until: date) -> pd.DataFrame:
    return rows[(rows["date"] > pd.Timestamp(day)) & (rows["date"] <= pd.Timestamp(until))]


def _share_changes(market: Market, ids: "pd.Index[str]", day: date, until: date) -> list[pd.DataFrame]:
    rows = market.remember(
        ("coming shares", day, until), lambda: known_by(_due(market.table("shares"), day, until), day)
    )
    rows = rows[among(rows["security_id"], ids)].sort_values("date")
    if rows.empty:
        return []
    counts = share_counts(market, market.register.positions(ids), day)
    now = pd.DataFrame(counts._asdict(), ids).reindex(rows["security_id"]).set_axis(rows.index)
    changed = {
        name: rows[name] != rows.groupby("security_id")[name].shift().fillna(now[name]) for name in ("shares", "iwf")
    }
    return [rows[differs].assign(type=name) for name, differs in changed.items()]


def _list_changes(market: Market, universe: str, ids: "pd.Index[str]", day: date, until: date) -> list[pd.DataFrame]:
    table, (dates, announced, lists) = market.memberships.rows.frame, market.memberships.lists(universe)
    known = ~(announced > np.datetime64(day))
    due = np.flatnonzero(known & (dates > np.datetime64(day)) & (dates <= np.datetime64(until)))
    if not len(due):
        return []
    past = np.flatnonzero(known & (dates <= np.datetime64(day)))
    before, changes = table.take(np.sort(lists[past[-1]]) if len(past) else []), []
    before = before[among(before["security_id"], ids)]
    for whole in (table.take(np.sort(lists[at])) for at in due):
        after = whole[among(whole["security_id"], ids)]
        old_factor = after["security_id"].map(before.set_index("security_id")["factor"])
        # A deletion has no row of its own, so it cites the start of the list that lacks it.
        of_list = {name: whole[name].iloc[0] for name in ("date", "source", "row", "announced")}
        deleted, dated = before[~among(before["security_id"], after["security_id"])], of_list["date"].date()
        relisted = listing_changes(market, (universe,), dated - timedelta(1), dated)
        new_ids = {market.register.names[old]: market.register.names[new] for _, old, new in relisted}
        changes += [
            deleted.drop(columns="factor").assign(
                type="deletion", new_security_id=[new_ids.get(each, "") for each in deleted["security_id"]], **of_list
            ),
            after[old_factor.isna()].assign(type="addition"),
            after[old_factor.notna() & (old_factor != after["factor"])].assign(type="factor"),
        ]
        before = after
    return changes
