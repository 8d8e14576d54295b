"""Where a rebalance starts."""

from typing import Any, Literal

import pandas as pd

from methodologies.data.records import cite
from methodologies.rules.base import Rule, Stage, verdicts
from methodologies.rules.worksheet import Worksheet


class ParentUniverse(Rule):
    """A parent's list. Constituents that have left it get a line too, so that their deletion is explained."""

    kind = "parent_universe"
    stage = Stage.UNIVERSE

    universe: str
    list_on: Literal["reference_date", "open_after_effective"]

    def datasets(self) -> tuple[str, ...]:
        return ("securities", "memberships")

    def apply(self, sheet: Worksheet) -> pd.DataFrame:
        event = sheet.event
        first_day = sheet.calendar.after(event.effective_date)
        if self.list_on == "reference_date":
            members = sheet.market.members(self.universe, event.reference_date)
        else:
            members = sheet.market.members(self.universe, first_day, known_on=event.effective_date)
        ids = members.index.union(pd.Index(sorted(sheet.current), dtype="str")).rename("security_id")
        list_date = members["date"].iloc[0].date()
        delistings = sheet.market.delistings(
            list_date, first_day, known_on=event.effective_date, priced_on=event.price_date
        )
        delistings, members = delistings.reindex(ids), members.reindex(ids)
        listed, delisted = members["date"].notna(), delistings["ex_date"].notna()
        lines = sheet.securities.loc[ids].assign(
            factor=members["factor"], listed=listed, in_parent=listed & ~delisted, current=ids.isin(sheet.current)
        )
        sheet.start(lines)
        return verdicts(
            ids,
            fails={
                "delisted": delisted,
                "not_listed": ~listed,
                "not_described": ~lines["described"],
                "not_current": ~lines["current"] & (not event.kind.adds),
            },
            source=cite(delistings).where(delisted, cite(members)),
            list_date=list_date,
            delisted_on=delistings["ex_date"],
            event=event.kind.label,
        )

    def describe(self) -> str:
        when = "on the reference date" if self.list_on == "reference_date" else "at the open after the effective date"
        return f"The universe is the list of {self.universe} {when}."

    def explain(self, verdict: Any) -> str:
        parent_list = f"the {self.universe} list of {verdict.list_date}"
        match verdict.outcome:
            case "delisted":
                return f"Delisted from {verdict.delisted_on.date()}."
            case "not_listed":
                return f"No longer in the parent: not on {parent_list}."
            case "not_described":
                return f"On {parent_list}, but its first securities row is dated after the reference date."
            case "not_current":
                return f"Not a current constituent, and this {verdict.event} adds nobody."
        return f"On {parent_list}."
