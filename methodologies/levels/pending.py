"""A basket on its way from the price date to the effective date, and its taking effect."""

from weakref import WeakKeyDictionary

import numpy as np

from methodologies.data.market import Market
from methodologies.levels.basket import Basket
from methodologies.levels.book import Book, Change, copied, float_shares, joined, local_values, picked
from methodologies.levels.closing import closes, stretch_end
from methodologies.levels.entrants import entrants, still_trading
from methodologies.levels.fx import Rates
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.opening import Opening
from methodologies.levels.period import Period
from methodologies.levels.timeline import NEVER, Flags, day_number, locate, total
from methodologies.levels.treatment import Treatment


class Pending:
    """`book` is the basket at the close of its effective date; `changes` is what it went through, by day."""

    def __init__(self, treatment: Treatment, market: Market, basket: Basket) -> None:
        event, columns = basket.event, arrays_of(market).columns(basket.ids, basket.title)
        self.period = period = Period(
            treatment, market, event.price_date, event.effective_date, columns, in_force=basket
        )
        self.changes: list[tuple[int, Change]] = []
        order = np.argsort(columns)
        relisted = [change.old for change in period.listing_changes.get(0, ())]
        order = order[still_trading(period, columns[order], 0) | np.isin(columns[order], relisted)]
        book = entrants(period, columns[order], 0, 0, lambda _: f"The {basket.title}")
        book["awf"] = basket.figures[order, 1]
        # The list in force on the effective date has the last word; a newcomer is only on the next one.
        lists = [period.lists.on(int(period.days[t])) for t in (0, -1, -2)]
        for members in lists[:1] if lists[0] is lists[1] else lists:
            at, listed = locate(members.columns, book["column"])
            book["factor"][listed] = members.factor[at]
        given = basket.figures[order, 0]
        book["index_shares"] = float_shares(book) * book["awf"] if treatment.follows_float else given
        book, t = self._caught_up(book), 0
        while t < period.last:
            opening = Opening(period, book, t + 1, follow_lists=False).run()
            self.changes += [(t + 1, change) for change in opening.changes]
            t = stretch_end(period, opening.book, t + 1, period.last)
            book = closes(period, opening.book, t, t).book
        self.book = self._without_deleted(book, day_number(event.reference_date))

    def _caught_up(self, book: Book) -> Book:
        """After the changes of listing and domicile between the reference date and the price date."""
        opening = Opening(self.period, book, 0)
        opening.follow_listings()
        opening.follow_domiciles()
        self.changes += [(0, change) for change in opening.changes]
        return opening.book

    def _without_deleted(self, book: Book, reference: int) -> Book:
        period, lists = self.period, self.period.lists
        effective, following = period.days[-2:]

        def listed(*days: int) -> Flags:
            found = np.zeros(len(period.arrays.ids), dtype=bool)
            for day in days:
                found[lists.on(day).columns] = True
            held: Flags = found[book["column"]]
            return held

        if not period.treatment.follows_deletions or lists.on(reference) is lists.on(following):
            return book
        earlier = lists.days[(lists.days > reference) & (lists.days <= effective)]
        opening = Opening(period, book, period.last)
        opening.remove("deletion", listed(reference, *earlier) & ~listed(effective, following))
        self.changes += [(period.last, change) for change in opening.changes]
        return opening.book


def taking_effect(treatment: Treatment, market: Market, basket: Basket) -> Book:
    """`Pending.book`, kept while the basket lives: a back-test asks at each event, and again for its levels."""
    known: WeakKeyDictionary[Basket, dict[Treatment, Book]] = market.prepared("baskets", WeakKeyDictionary)
    books = known.setdefault(basket, {})
    if treatment not in books:
        books[treatment] = Pending(treatment, market, basket).book
    return copied(books[treatment])


def rebalanced(period: Period, book: Book, basket: Basket, t: int) -> Book:
    """The holdings that replace `book` after the close of day `t`."""
    if not basket.sets_shares:
        if basket.leavers is not None:
            return picked(book, ~np.isin(book["column"], period.listed_as(sorted(basket.leavers), basket)))
        named = np.isin(book["column"], period.listed_as(basket.ids, basket))
        # The event could not judge a spin-off that came later, and one with no price yet cannot be sold.
        unjudged = (book["spun_off"] > day_number(basket.event.reference_date)) | (book["provisional"] == 1)
        priced_out = np.isin(book["column"], period.arrays.columns(list(basket.removal_prices), basket.title))
        return picked(book, named | (unjudged & ~priced_out))
    new = taking_effect(period.treatment, period.market, basket)
    at, held = locate(book["column"], new["column"])
    new["price"][held], new["priced"][held] = book["price"][at], book["priced"][at]
    if period.treatment.spin_offs == "next_reconstitution" and not basket.event.kind.adds:
        return _with_spin_offs(period, book, new, t)
    return new


def _with_spin_offs(period: Period, old: Book, new: Book, t: int) -> Book:
    """Spin-offs that a reweighting leaves out stay, at the weight that they have."""
    staying = (old["spun_off"] != NEVER) & ~np.isin(old["column"], new["column"])
    if not staying.any():
        return new
    rates = Rates(period, period.treatment.currency, strict=False)
    before, after = (
        total(local_values(book) * rates.on(book["column"], t, t + 1)) for book in (picked(old, ~staying), new)
    )
    kept = picked(old, staying)
    kept["index_shares"] *= after / before
    kept["awf"] *= after / before
    return joined(new, kept)
