"""Where a rebalance starts."""

from abc import abstractmethod
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.records import cite
from methodologies.data.stand_ins import with_stand_ins
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage, verdicts
from methodologies.rules.worksheet import Worksheet


class ListedUniverse(Rule):
    """Parents' lists. Constituents that have left them get a line too, so that their deletion is explained.

    At an event that only removes, a holding that is on no list by right, such as a spin-off, stays.
    """

    stage = Stage.UNIVERSE

    list_on: Literal["reference_date", "open_after_effective"]
    current_by: Literal["line", "company"] = "line"
    """With `company`, a buffer stays with a company whose place passes to another of its lines."""

    @abstractmethod
    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        """The lists to join."""

    def lists(self, sheet: Worksheet) -> dict[str, pd.DataFrame]:
        return {name: sheet.members(name) for name in self.universes(sheet)}

    def outsiders(self, sheet: Worksheet, members: pd.DataFrame) -> "pd.Index[str] | None":
        """Lines on no list that may stand in for a member of the same company. None if the index has no stand-ins."""
        return None

    def datasets(self) -> tuple[str, ...]:
        return ("securities", "memberships")

    def apply(self, sheet: Worksheet) -> pd.DataFrame:
        event = sheet.event
        sheet.list_on, sheet.current_by = self.list_on, self.current_by
        lists = self.lists(sheet)
        members = _joined(list(lists.values()))
        outsiders = self.outsiders(sheet, members)
        if outsiders is not None and len(outsiders):
            companies = sheet.securities["company_id"]
            behind = members.set_axis(companies[members.index])
            behind = behind[~behind.index.duplicated()].loc[companies[outsiders]]
            members = pd.concat([members, behind.set_axis(outsiders)])
        ids = members.index.union(pd.Index(sorted(sheet.current), dtype="str")).sort_values().rename("security_id")
        dates = {name: rows["date"].iloc[0].date() for name, rows in lists.items()}
        first_day = sheet.calendar.after(event.effective_date)
        delistings = sheet.market.delistings(
            max(dates.values()), first_day, known_on=event.effective_date, priced_on=event.price_date
        )
        delistings, members = delistings.reindex(ids), members.reindex(ids)
        listed, delisted = members["date"].notna().to_numpy(), delistings["ex_date"].notna().to_numpy()
        current = among(ids, sheet.current)
        lines = sheet.securities.loc[ids].assign(
            factor=members["factor"], listed=listed, in_parent=listed & ~delisted, current=current
        )
        lines = lines.assign(stands_in=False) if outsiders is None else with_stand_ins(lines, outsiders)
        sheet.start(lines)
        off_list = moved = np.zeros(len(ids), dtype=bool)
        if event.kind.only_removes and "listed_in" in sheet.holdings:
            was = sheet.holdings["listed_in"].reindex(ids)
            off_list = (was == "").to_numpy() & ~listed
            moved = was.isin(list(lists)).to_numpy() & listed & (was != members["universe"]).to_numpy()
        names = {name: f"the {name} list of {day}" for name, day in dates.items()}
        return verdicts(
            ids,
            fails={
                "delisted": delisted,
                "not_listed": ~listed & ~off_list,
                "underlying_delisted": listed & ~lines["in_parent"].to_numpy(),
                "moved": moved,
                "not_described": ~lines["described"].to_numpy() & ~off_list,
                "not_current": ~current & (not event.kind.adds),
            },
            passes={"off_list": off_list},
            source=cite(delistings).where(delisted, cite(members)),
            parent_list=members["universe"].map(names).fillna(listing(names.values(), "or")),
            delisted_on=delistings["ex_date"],
            stands_in=lines["stands_in"],
            event=event.kind.label,
        )

    def describe_list_day(self) -> str:
        return "on the reference date" if self.list_on == "reference_date" else "at the open after the effective date"

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "delisted":
                return f"Delisted from {verdict.delisted_on.date()}."
            case "not_listed":
                return f"No longer in the parent: not on {verdict.parent_list}."
            case "underlying_delisted":
                return f"Its company's lines on {verdict.parent_list} are delisted."
            case "moved":
                return f"It has left its component's parent for {verdict.parent_list}."
            case "not_described":
                return f"On {verdict.parent_list}, but its first securities row is dated after the reference date."
            case "not_current":
                return f"Not a current constituent, and this {verdict.event} adds nobody."
            case "off_list":
                return f"Held from outside the parent's list, as a spin-off is; this {verdict.event} leaves it alone."
        if verdict.stands_in:
            return f"Another listing of a company on {verdict.parent_list}, whose lines there give it its FMC."
        return f"On {verdict.parent_list}."


def _joined(lists: list[pd.DataFrame]) -> pd.DataFrame:
    if len(lists) == 1:
        return lists[0]
    rows = pd.concat(lists)
    first = rows[~rows.index.duplicated()]
    torn = rows[rows["factor"].to_numpy() != first["factor"].reindex(rows.index).to_numpy()]
    if len(torn):
        name = torn.index[0]
        raise DataError(
            f"{cite(torn).iloc[0]}: {name} has one factor in {torn['universe'].iloc[0]} and another in "
            f"{first['universe'][name]}, so the two lists cannot be joined."
        )
    return first


class ParentUniverse(ListedUniverse):
    """One parent's list."""

    kind = "parent_universe"

    universe: str

    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        return (self.universe,)

    def describe(self) -> str:
        return f"The universe is the list of {self.universe} {self.describe_list_day()}."


class HeldUniverse(ListedUniverse):
    """Where a removal starts, in any index."""

    kind = "held_universe"

    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        return sheet.parents

    def describe(self) -> str:
        return f"The universe is the current constituents that the parent still lists {self.describe_list_day()}."
