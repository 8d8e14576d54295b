"""Where a rebalance starts."""

from abc import abstractmethod
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.citations import Citations, cite_positions, cite_row
from methodologies.data.delistings import delisted, delistings
from methodologies.data.lines import Lines
from methodologies.data.panel import Flags
from methodologies.data.rows import Positions, Rows
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.held_lines import awaiting_new_listing, deleted_meanwhile, leaving_spin_offs
from methodologies.rules.representation import with_representatives
from methodologies.rules.worksheet import Worksheet

LIST_DAYS = {"reference_date": "on the reference date", "open_after_effective": "at the open after the effective date"}


class ListedUniverse(Rule):
    """Parents' lists. Constituents that have left them get a line too, so that their deletion is explained.

    At an event that only removes, a holding that is on no list by right, such as a spin-off, stays. In an index
    that does not follow its parent's deletions, so does one that has left the list.
    """

    stage = Stage.UNIVERSE

    list_on: Literal["reference_date", "open_after_effective"]
    current_by: Literal["line", "company"] = "line"
    """With `company`, a buffer stays with a company whose place passes to another of its lines."""

    @abstractmethod
    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        """The lists to join."""

    def lists(self, sheet: Worksheet) -> dict[str, Positions]:
        """Each list's rows of `memberships`."""
        return {name: sheet.member_rows(name) for name in self.universes(sheet)}

    def outsiders(self, sheet: Worksheet, members: Lines) -> "pd.Index[str] | None":
        """Lines on no list that may stand in for a member of the same company. None if the index has no stand-ins."""
        return None

    def datasets(self) -> tuple[str, ...]:
        return ("securities", "memberships")

    def apply(self, sheet: Worksheet) -> Verdicts:
        event, market, table = sheet.event, sheet.market, sheet.market.memberships.rows
        sheet.list_on, sheet.current_by = self.list_on, self.current_by
        lists, securities = self.lists(sheet), market.described(event.reference_date)
        listing_rows, outside = self._places(sheet, _joined(table, list(lists.values())))
        held = np.zeros(len(market.register), dtype=bool)
        held[market.register.positions(sheet.held.index)] = True
        awaiting = awaiting_new_listing(sheet, lists, listing_rows, held)
        at = np.flatnonzero((listing_rows >= 0) | held)
        rows, current = listing_rows[at], held[at]
        dates = {name: table["date"][own[0]].astype("datetime64[D]").item() for name, own in lists.items()}
        first_day = sheet.calendar.after(event.effective_date)
        gone = delisted(
            market, at, max(dates.values()), first_day, known_on=event.effective_date, priced_on=event.price_date
        )
        gone[np.isin(at, list(awaiting))] = -1
        listed, nobody = rows >= 0, np.zeros(len(at), dtype=bool)
        added = {"factor": table.take("factor", rows), "listed": listed, "in_parent": listed & (gone < 0)}
        lines = Lines(securities, at, added | {"current": current, "stands_in": nobody})
        sheet.start(lines := lines if outside is None else with_representatives(sheet, lines, outside[at]))
        off_list = moved = nobody
        if event.kind.only_removes and not sheet.follows_deletions:
            off_list = ~listed
        elif event.kind.only_removes and "listed_in" in sheet.held:
            was = sheet.holdings["listed_in"].reindex(lines.index).to_numpy()
            off_list = (was == "") & ~listed
            moved = among(was, lists) & listed & (was != table["universe"][rows])
        names = {name: f"the {name} list of {day}" for name, day in dates.items()}
        return verdicts(
            lines.index,
            fails={
                "delisted": gone >= 0,
                "not_listed": ~listed & ~off_list,
                "underlying_delisted": listed & ~lines["in_parent"],
                "moved": moved,
                "deleted_meanwhile": current & deleted_meanwhile(sheet, lists, at),
                "not_described": ~lines["described"] & ~off_list,
                "spun_off": leaving_spin_offs(sheet, lines.index),
                "not_current": ~current & (not event.kind.adds),
            },
            passes={"off_list": off_list},
            source=partial(_sources, table, rows, delistings(market), gone),
            parent_list=partial(_list_names, table, rows, names),
            delisted_on=delistings(market).take("ex_date", gone),
            stands_in=lines["stands_in"],
            new_listing=partial(_new_listings, market.register.names, at, awaiting),
            event=event.kind.label,
        )

    def _places(self, sheet: Worksheet, rows: Positions) -> tuple[Positions, Flags | None]:
        """For every security, the row that lists it or else -1, and whether that is another line's of its company."""
        market, securities = sheet.market, sheet.market.described(sheet.event.reference_date)
        members = Lines(securities, market.memberships.rows.security[rows], {})
        places = market.register.spread(members.at, rows)[:-1]
        if (outsiders := self.outsiders(sheet, members)) is None:
            return places, None
        at, outside = market.register.positions(outsiders), np.zeros(len(places), dtype=bool)
        first = np.full(securities.companies.max() + 1, -1)
        first[members.companies[::-1]] = rows[::-1]
        places[at], outside[at] = first[securities.companies[at]], True
        return places, outside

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
            case "deleted_meanwhile":
                return f"It left the index when the parent dropped it, and this {verdict.event} adds nobody."
            case "not_described":
                return f"On {verdict.parent_list}, but its first securities row is dated after the reference date."
            case "not_current":
                return f"Not a current constituent, and this {verdict.event} adds nobody."
            case "spun_off":
                return f"Held only as a spin-off, which this {verdict.event} does not make a member."
            case "off_list":
                return f"Held from outside the parent's list, as a spin-off is; this {verdict.event} leaves it alone."
        if verdict.new_listing:
            return f"It stands for its company until {verdict.new_listing} takes its place in the parent and the index."
        if verdict.stands_in:
            return f"Another listing of a company on {verdict.parent_list}, whose lines there give it its FMC."
        return f"On {verdict.parent_list}."


def _joined(table: Rows, lists: list[Positions]) -> Positions:
    """Each security's row in the first list that has it."""
    if len(lists) == 1:
        return lists[0]
    rows = np.concatenate(lists)
    _, first, own = np.unique(table.security[rows], return_index=True, return_inverse=True)
    if len(torn := np.flatnonzero(table["factor"][rows] != table["factor"][rows[first[own]]])):
        later, earlier = (table.frame.iloc[rows[at]] for at in (torn[0], first[own[torn[0]]]))
        raise DataError(
            f"{cite_row(later)}: {later['security_id']} has one factor in {later['universe']} and another in "
            f"{earlier['universe']}, so the two lists cannot be joined."
        )
    return rows[np.sort(first)]


def _sources(memberships: Rows, rows: Positions, actions: Rows, gone: Positions) -> Citations:
    """A delisting is cited in place of the list."""
    cited = cite_positions(memberships.frame, rows)
    cited[gone >= 0] = cite_positions(actions.frame, gone[gone >= 0])
    return cited


def _new_listings(names: Any, at: Positions, awaiting: dict[int, int]) -> list[str]:
    return [names[awaiting[each]] if each in awaiting else "" for each in at.tolist()]


def _list_names(memberships: Rows, rows: Positions, names: dict[str, str]) -> list[str]:
    any_list = listing(names.values(), "or")
    return [
        names[name] if row >= 0 else any_list for name, row in zip(memberships["universe"][rows], rows, strict=True)
    ]


class ParentUniverse(ListedUniverse):
    """One parent's list."""

    kind = "parent_universe"

    universe: str

    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        return (self.universe,)

    def describe(self) -> str:
        return f"The universe is the {self.universe} list {LIST_DAYS[self.list_on]}."


class HeldUniverse(ListedUniverse):
    """Where a removal starts, in any index."""

    kind = "held_universe"

    def universes(self, sheet: Worksheet) -> tuple[str, ...]:
        return sheet.parents

    def describe(self) -> str:
        return f"The universe is the current constituents that the parent still lists {LIST_DAYS[self.list_on]}."
