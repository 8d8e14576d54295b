"""What an index holds going into an event."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.array_table import ArrayTable
from methodologies.data.listing_changes import listing_changes
from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.errors import CalculationError
from methodologies.levels.basket import Basket, in_order
from methodologies.levels.book import Book, copied, picked
from methodologies.levels.closing import closes, stretch_end
from methodologies.levels.fx import Rates
from methodologies.levels.holdings import holdings_figures
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.opening import Opening
from methodologies.levels.pending import rebalanced, taking_effect
from methodologies.levels.period import Period
from methodologies.levels.timeline import NEVER, day_number, locate
from methodologies.levels.timing import on_business_days
from methodologies.levels.treatment import Treatment
from methodologies.schedule.events import Event, EventKind

_COLUMNS = ["weight", "index_shares", "awf"]


def current_holdings(definition: Definition, market: Market, baskets: Iterable[Basket], event: Event) -> pd.DataFrame:
    """`weight`, `index_shares` and `awf` as at the event's price date, by security id; empty with no earlier basket.

    `listed_in` is the universe through which a line is held; it is blank for one on no list, such as a spin-off.
    `spun_off` is true for one that is held only because it was spun off.

    `baskets` may include the event's own, which is known by its `event` being this very object. Where another
    removal has the same dates, `attrs["priced_out"]` names the lines that it takes out at a given price.

    The rows are the constituents on the reference date. For an event that adds nobody they also reflect the baskets
    that take effect before it, and removals on its own day, and leave out a spin-off that is only passing through.
    One that leaves before the price date has no weight and no index shares. Last closes and rates stand.
    """
    return HoldingsTracker(definition, market).going_into(baskets, event).frame


def baskets_needed_from(others: Iterable[Event], event: Event) -> date:
    """`current_holdings` is the same without the baskets from before this day, the last reconstitution that it sees."""
    seen = (each.effective_date for each in others if each.kind.adds and each.effective_date < event.reference_date)
    return max(seen, default=date.min)


class _Close(NamedTuple):
    """The holdings at a close, before that evening's baskets, and the baskets that they owe anything to."""

    day: int
    book: Book
    baskets: list[Basket]


@dataclass
class _Later:
    make: Callable[[], ArrayTable]

    @cached_property
    def _table(self) -> ArrayTable:
        return self.make()

    def column(self, name: str) -> Any:
        return self._table.column(name)


class HoldingsTracker:
    """Gives `current_holdings` for one event after another, going on from the last close that it reached."""

    def __init__(self, definition: Definition, market: Market) -> None:
        self._treatment, self._market = Treatment.of(definition), market
        self._reached: _Close | None = None

    def going_into(self, baskets: Iterable[Basket], event: Event) -> ArrayTable:
        baskets = on_business_days(baskets, self._market.calendar(self._treatment.calendar))
        treatment, earlier = self._treatment, _earlier(in_order(baskets), event)
        if not earlier:
            nobody = pd.Index([], dtype="str", name="security_id")
            others = {"listed_in": nobody.array, "spun_off": np.empty(0, bool)}
            return ArrayTable(nobody, dict.fromkeys(_COLUMNS, np.empty(0)) | others)
        base, *later = _since_last_reset(treatment, earlier)
        seen_on = max(event.reference_date, earlier[-1].event.effective_date)
        book = taking_effect(treatment, self._market, base)
        if event.kind.adds and not later and self._nobody_moves(book, base.event.effective_date, seen_on):
            # Most reconstitutions ask only who is held, so the figures wait until someone reads one.
            work = _Later(partial(copy(self)._held, book, [base], event, seen_on))
            columns = {name: partial(work.column, name) for name in (*_COLUMNS, "listed_in", "spun_off")}
            return ArrayTable(self._market.register.ids_at(book["column"]), columns)
        held = self._held(book, [base, *later], event, seen_on)
        if base.event.effective_date <= event.reference_date < seen_on:
            held = self._under_old_listings(held, [base, *later], event, seen_on)
        if priced := sorted({name for each in later if each.event == event for name in each.removal_prices}):
            held.attrs["priced_out"] = priced
        return held

    def _under_old_listings(self, held: ArrayTable, baskets: list[Basket], event: Event, seen_on: date) -> ArrayTable:
        """With the line of the reference date in place of one that has succeeded it since, as the rules expect."""
        treatment, names, day = self._treatment, self._market.register.names, event.reference_date
        changes = listing_changes(self._market, (*treatment.parents, *treatment.further_lists), day, seen_on)
        if not any(names[change.new] in held.index for change in changes):
            return held
        before = [basket for basket in baskets if basket.event.effective_date <= day]
        then = copy(self)._held(taking_effect(treatment, self._market, before[0]), before, event, day).frame
        ids = held.index.tolist()
        for change in reversed(changes):
            if names[change.new] in ids and names[change.new] not in then.index:
                ids[ids.index(names[change.new])] = names[change.old]
        swapped = (held.index != ids) & np.isin(ids, then.index)
        rows = pd.concat([held.frame[~swapped], then[then.index.isin(np.array(ids)[swapped])]])
        return ArrayTable.of(rows.sort_index())

    def _nobody_moves(self, book: Book, first: date, last: date) -> bool:
        """Whether the days between have no new list, and no corporate action of a constituent's."""
        if self._treatment.domiciles or listing_changes(self._market, self._treatment.further_lists, first, last):
            return False
        arrays, span = arrays_of(self._market), (day_number(first), day_number(last))
        lists, (begin, end) = arrays.lists(self._treatment.parents), arrays.action_days.searchsorted(span, side="right")
        if lists.on(span[0]) is not lists.on(span[1]) or book["provisional"].any():
            return False
        return begin == end or not np.isin([each.column for each in arrays.actions[begin:end]], book["column"]).any()

    def _held(self, book: Book, baskets: list[Basket], event: Event, seen_on: date) -> ArrayTable:
        """`book` is the first of the baskets as it takes effect."""
        treatment, (base, *later) = self._treatment, baskets
        first = min(base.event.effective_date, event.price_date)
        period = Period(treatment, self._market, first, max(seen_on, event.price_date), book["column"], later, base)
        seen, priced = (
            int(period.days.searchsorted(day_number(day), "right")) - 1 for day in (seen_on, event.price_date)
        )
        held = _after_baskets(period, self._at_close(period, book, baskets, seen), seen)
        if not event.kind.adds and treatment.spin_offs == "first_day":
            held = picked(held, held["provisional"] == 0)
        if priced < seen:
            held = _as_at(period, held, priced, seen)
        elif priced > seen:
            period.baskets.clear()
            then = _carried(period, held, seen, priced)
            at, stayed = locate(then["column"], held["column"])
            held["index_shares"] = 0.0
            held[stayed] = then[at]
        figures = holdings_figures(
            period, held, Rates(period, treatment.currency, strict=False).on(held["column"], priced)
        )
        columns = {name: figures[name] for name in _COLUMNS} | {"listed_in": _listed_in(period, held, seen)}
        columns["spun_off"] = held["spun_off"] != NEVER
        return ArrayTable(self._market.register.ids_at(held["column"]), columns)

    def _at_close(self, period: Period, book: Book, baskets: list[Basket], t: int) -> Book:
        """`book` is the first of the baskets as it takes effect."""
        start, day, reached = period.position(baskets[0].event.effective_date), int(period.days[t]), self._reached
        period.resets.add(start)
        if reached and period.days[start] <= reached.day <= day and reached.baskets == _felt_by(baskets, reached.day):
            book, start = reached.book, int(period.days.searchsorted(reached.day))
        else:
            book = closes(period, book, start, start).book
        self._reached = _Close(day, _carried(period, book, start, t), _felt_by(baskets, day))
        return copied(self._reached.book)


def _felt_by(baskets: list[Basket], day: int) -> list[Basket]:
    """A basket of that same evening touches the close only through its removal prices."""
    base, *later = baskets
    return [base, *(each for each in later if day_number(each.event.effective_date) < day + bool(each.removal_prices))]


def _listed_in(period: Period, book: Book, t: int) -> NDArray[np.object_]:
    now, following = (period.lists.which(book["column"], int(day)) for day in period.days[t : t + 2])
    # A basket that has just taken effect may be drawn from the next day's lists.
    found = np.where(following >= 0, following, now) if t in period.resets else now
    return period.lists.names.take(found)


def _earlier(baskets: list[Basket], event: Event) -> list[Basket]:
    def counts(other: Event) -> bool:
        if event.kind.adds:
            # On its first day an index already holds its first basket.
            on_first_day = other is baskets[0].event and other.effective_date == event.reference_date
            return other.effective_date < event.reference_date or (on_first_day and other != event)
        same_day = other.effective_date == event.effective_date and other.kind is EventKind.REMOVAL
        # Two removals of one day have equal events.
        return other.effective_date < event.effective_date or (same_day and other is not event)

    return [basket for basket in baskets if counts(basket.event)]


def _since_last_reset(treatment: Treatment, baskets: list[Basket]) -> list[Basket]:
    """From the last basket that owes nothing to the holdings before it."""
    resets = [i for i, basket in enumerate(baskets) if basket.sets_shares]
    if not resets:
        raise CalculationError(
            f"{treatment.name} has no rebalance that sets index shares before the {baskets[0].title}."
        )
    if treatment.spin_offs == "next_reconstitution":
        resets = [i for i in resets if baskets[i].event.kind.adds] or resets[:1]
    return baskets[resets[-1] :]


def _after_baskets(period: Period, book: Book, t: int) -> Book:
    for basket in period.baskets.get(t, ()):
        book = rebalanced(period, book, basket, t)
    return book


def _carried(period: Period, book: Book, t: int, stop: int) -> Book:
    """From one close to a later one."""
    while t < stop:
        book = Opening(period, _after_baskets(period, book, t), t + 1).run().book
        t = stretch_end(period, book, t + 1, stop)
        book = closes(period, book, t, t).book
    return book


def _as_at(period: Period, book: Book, t: int, now: int) -> Book:
    """The holdings of day `now` at the prices of the earlier day `t`, with the splits and rights between undone."""
    arrays, then, book = period.arrays, int(period.days[t]), copied(book)
    growth = issued = arrays.adjustments["share_factor"]
    if not period.treatment.follows_float:
        growth = np.divide(
            arrays.adjustments["before"], arrays.adjustments["after"], out=issued.copy(), where=issued != 1
        )
    book["index_shares"] /= arrays.compounded(growth, book["column"], then, int(period.days[now]))
    book["shares"] /= arrays.compounded(issued, book["column"], then, int(period.days[now]))
    book["price"] = np.nan_to_num(arrays.closes(book["column"], then, then)[0])
    return book


Holder = HoldingsTracker
"""Its name in the first release."""
