"""The business days of one calculation, with the events that fall on each."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from methodologies.data.listing_changes import ListingChange, listing_changes, with_new_listings
from methodologies.data.market import Market
from methodologies.errors import ScheduleError
from methodologies.levels.actions import Action
from methodologies.levels.basket import Basket
from methodologies.levels.candidates import Candidates
from methodologies.levels.errors import LevelError
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import NEVER, Flags, Ints, day_number, day_numbers, to_date
from methodologies.levels.treatment import Treatment


class Period:
    """The days over which levels are calculated, and what happens on each.

    A day is known by its position `t` in `days`, which run to the business day after `last`.

    An event dated on a holiday falls on the next business day. `breaks` are the days at whose open holdings may change.
    `resets` are the days after whose close a basket sets index shares.

    `in_force` is the basket that set the index shares of the first day. While it is still pending, day 0 has the
    changes of listing and domicile since its reference date.
    """

    def __init__(
        self,
        treatment: Treatment,
        market: Market,
        first: date,
        last: date,
        held: Ints,
        baskets: Sequence[Basket] = (),
        in_force: Basket | None = None,
    ) -> None:
        self.treatment, self.market, self.arrays = treatment, market, arrays_of(market)
        self.lists = self.arrays.lists(treatment.parents)
        calendar = market.calendar(treatment.calendar)
        self.days = day_numbers(calendar.between(calendar.on_or_before(first), calendar.after(last)))
        self.last = len(self.days) - 2
        self.baskets: dict[int, list[Basket]] = defaultdict(list)
        relevant = np.zeros(len(self.arrays.ids) + 2, dtype=bool)  # Unknown securities have negative columns.
        relevant[held] = True
        for basket in baskets:
            if basket.event.effective_date <= last:
                self.baskets[self.position(basket.event.effective_date)].append(basket)
                relevant[self.arrays.columns(basket.ids, basket.title)] = True
        self.resets = {t for t, due in self.baskets.items() if any(basket.sets_shares for basket in due)}
        setting = [*([in_force] if in_force else []), *(basket for basket in baskets if basket.sets_shares)]
        self._candidates = [(day_number(basket.event.effective_date), basket.candidates) for basket in setting]
        for _, candidates in self._candidates:
            if candidates is not None:
                relevant[self.arrays.columns(candidates.ids, "last rebalance")] = True
        self._since = min(self.day(0), in_force.event.reference_date) if in_force else self.day(0)
        since = min([self._since, *(basket.event.reference_date for basket in baskets)])
        self._relisted = listing_changes(market, (*treatment.parents, *treatment.further_lists), since, self.day(-1))
        if treatment.is_universe:
            # Its list brings in a new listing as it does any member, but one with no close needs the old line's value.
            self._relisted = [change for change in self._relisted if not self._has_traded(change)]
        self.listing_changes: dict[int, list[ListingChange]] = defaultdict(list)
        for change in self._relisted:
            relevant[change.new] = True
            self.listing_changes[int(self.days.searchsorted(day_number(change.day)))].append(change)
        moves = self.arrays.domicile.change_days if treatment.domiciles else self.days[:0]
        self.domicile_changes = set(self.days.searchsorted(moves).tolist())
        self.domicile_changes.update(self.listing_changes if treatment.domiciles else ())
        # A pending basket may bring in a company that was spun off before the first day.
        earliest = min([self.days[0], *(day_number(basket.event.price_date) for basket in baskets)])
        begin, end = self.arrays.action_days.searchsorted([earliest, self.days[-1]], side="right")
        self.actions: dict[int, list[Action]] = defaultdict(list)
        falls_on = self.days.searchsorted(self.arrays.action_days[begin:end]).tolist() if end > begin else []
        for t, action in zip(falls_on, self.arrays.actions[begin:end], strict=True):
            if relevant[action.column]:
                relevant[action.child] = True
                self.actions[t].append(action)
        relevant[-2:] = False
        self.share_changes = self._share_changes(relevant)
        self.list_changes = set(self.days.searchsorted(self.lists.days).tolist())
        after_baskets = (t + 1 for t in self.baskets)
        changes = (*self.share_changes, *self.list_changes, *self.listing_changes, *self.domicile_changes)
        self.breaks = sorted({*self.actions, *changes, *after_baskets, self.last + 1})

    def _has_traded(self, change: ListingChange) -> bool:
        """Whether the new line has a close by the business day before it is listed."""
        t = int(self.days.searchsorted(day_number(change.day)))
        return bool(self.arrays.last_closes(np.array([change.new]), self.days[t - 1 : t])[1][0, 0] != NEVER)

    def _share_changes(self, relevant: Flags) -> dict[int, Ints]:
        dated, columns = self.arrays.share_changes
        begin, end = dated.searchsorted((self.days[0], self.days[-1]), side="right")
        if begin == end:
            return {}
        due = begin + np.flatnonzero(relevant[columns[begin:end]])
        on = self.days.searchsorted(dated[due])
        starts = [0, *(np.flatnonzero(on[1:] != on[:-1]) + 1).tolist()] if len(on) else []
        return {int(on[start]): columns[due[start:stop]] for start, stop in pairwise([*starts, len(due)])}

    def candidates(self, t: int) -> Candidates | None:
        """Those of the basket that is in force at the open of `t`, or else pending."""
        past = [each for day, each in self._candidates if day < self.days[t]]
        return past[-1] if past else next((each for _, each in self._candidates), None)

    def has_eligible_domicile(self, columns: Ints, t: int) -> tuple[Flags, Flags]:
        """Before the open of `t`, and from then."""
        domicile = self.arrays.domicile
        eligible = np.isin(domicile.names, self.treatment.domiciles)
        was, now = (eligible[domicile.each(columns, day)] for day in self._either_side(t))
        return was, now

    def listings_of(self, columns: Ints, t: int) -> tuple[Ints, Ints]:
        """The lines that have taken the places of these: before the open of `t`, and from then."""
        was, now = columns.copy(), columns.copy()
        for lines, day in zip((was, now), self._either_side(t), strict=True):
            for change in (each for each in self._relisted if day_number(each.day) <= day):
                lines[lines == change.old] = change.new
        return was, now

    def _either_side(self, t: int) -> tuple[int, int]:
        return int(self.days[t - 1]) if t else day_number(self._since), int(self.days[t])

    def listed_as(self, ids: Any, basket: Basket) -> list[int]:
        """The columns of securities that a basket names, and of their new listings since its reference date."""
        changes = (change for change in self._relisted if change.day > basket.event.reference_date)
        return with_new_listings(self.arrays.columns(ids, basket.title).tolist(), changes)

    def day(self, t: int) -> date:
        return to_date(self.days[t])

    def position(self, day: date) -> int:
        t = int(self.days.searchsorted(day_number(day)))
        if t > self.last or self.days[t] != day_number(day):
            span = f"from {self.day(0)} to {self.day(self.last)}"
            raise ScheduleError(f"{day} is not a business day of {self.treatment.name} {span}.")
        return t

    def quiet_until(self, t: int) -> int:
        """The last day before the next break after `t`."""
        return self.breaks[bisect_right(self.breaks, t)] - 1

    def error(self, source: str, column: int, t: int, cause: str) -> LevelError:
        """`cause` has `{}` where the security's id goes."""
        name = self.arrays.ids[column]
        return LevelError(f"{source}: {cause.replace('{}', name)}.", name, self.day(t))

    def refusal(self, action: Action, t: int, cause: str) -> LevelError:
        text = f"the {action.kind} of {{}} on {to_date(action.day)} {cause}"
        return self.error(action.source, action.column, t, text)
