"""The index shares of a company's new listing, and of a company that moves into an index's countries."""

import numpy as np

from methodologies.data.arrays import among
from methodologies.levels.book import Book, float_shares, local_values, new_lines, picked
from methodologies.levels.candidates import Candidates
from methodologies.levels.entrants import entrants, still_trading
from methodologies.levels.fx import Rates
from methodologies.levels.period import Period
from methodologies.levels.timeline import Floats, Ints, day_number, locate, total


def new_listing(period: Period, old: Book, column: int, t: int) -> Book:
    """The line that takes the place of `old` at the open of `t`.

    It keeps the AWF in a float-following index, and the value with fixed shares. If it has not traded yet, it opens
    at the price that gives its shares the market value of the old ones.
    """
    arrays, columns, day, priced = period.arrays, np.array([column]), int(period.days[t]), max(t - 1, 0)
    rates = Rates(period, period.treatment.currency, strict=False)
    into_new = rates.on(old["column"], priced, t) / rates.on(columns, priced, t)
    shares, iwf = arrays.shares(columns, day)
    implied = total(old["price"] * old["shares"] * into_new) / shares
    if np.isnan(arrays.closes(columns, int(period.days[priced]), day)[0]).all() and (implied > 0).all():
        line = new_lines(columns, price=implied, priced=period.days[priced], shares=shares, iwf=iwf)
    else:
        line = entrants(
            period, columns, priced, t, lambda _: f"The change of listing of {arrays.ids[old['column'][0]]}"
        )
    members = period.lists.on(day)
    on_list, listed = locate(members.columns, columns)
    line["factor"][listed] = members.factor[on_list]
    line["awf"], line["spun_off"] = old["awf"][0], old["spun_off"][0]
    if period.treatment.follows_float:
        line["index_shares"] = float_shares(line) * line["awf"]
    else:
        line["index_shares"] = total(local_values(old) * into_new) / line["price"]
    return line


def moving_in(period: Period, book: Book, t: int) -> Book:
    """The candidates that join at the open of `t`, each at the weight that its FMC gives it, under its cap.

    The others keep their index shares. A holding that the last rebalance did not weigh, such as a spin-off, counts
    only towards the caps.
    """
    candidates, priced = period.candidates(t), max(t - 1, 0)
    if candidates is None:
        return book[:0]
    columns = period.arrays.columns(candidates.ids, "last rebalance")
    before, after = period.listings_of(columns, t)
    moved = ~period.has_eligible_domicile(before, t)[0] & period.has_eligible_domicile(after, t)[1]
    at, held = locate(book["column"], after)
    joins = candidates.may_join & moved & ~np.isin(after, book["column"]) & still_trading(period, after, t)
    if joins.any():
        companies = period.market.described(period.day(t)).take("company_id", after)
        joins &= ~among(companies, candidates.removed_before(period.day(t)))
    if not joins.any():
        return book[:0]
    lines = np.concatenate([_joiner(period, old, new, t) for old, new in zip(before[joins], after[joins], strict=True)])
    shares = np.where((after == columns)[joins], _shares_on(period, candidates, columns, t)[joins], float_shares(lines))
    rates = Rates(period, period.treatment.currency, strict=False)
    fx, their_fx = (rates.on(each["column"], priced, t) for each in (lines, book))
    # The holdings have yet to go through the day's actions, and the joiners have been through them.
    own = shares * candidates.scale[joins] * lines["price"] * fx
    counts = _shares_on(period, candidates, columns, priced)[held]
    counts = np.where((after == columns)[held], counts, float_shares(book)[at])
    theirs = counts * candidates.scale[held] * (book["price"] * their_fx)[at]
    worth = local_values(book) * their_fx
    values = own * (total(worth[at]) / total(theirs) if held.any() else 1)
    if len(book):
        values = _capped(values, candidates.caps(len(book) + len(lines))[joins], float(total(worth)))
    lines["index_shares"] = values / (lines["price"] * fx)
    lines["awf"] = lines["index_shares"] / float_shares(lines)
    return picked(lines, np.argsort(lines["column"]))


def _joiner(period: Period, old: int, new: int, t: int) -> Book:
    """`new` is another line than `old` if the company changes its listing as it moves."""
    line = entrants(period, np.array([old]), max(t - 1, 0), t, lambda _: "A change of domicile")
    return line if new == old else new_listing(period, line, new, t)


def _shares_on(period: Period, candidates: Candidates, columns: Ints, t: int) -> Floats:
    """A receipt with no count of its own follows only its splits."""
    arrays, first, day = period.arrays, day_number(candidates.price_date), int(period.days[t])
    then, now = (np.multiply(*arrays.shares(columns, each)) for each in (first, day))
    growth = arrays.compounded(arrays.adjustments["share_factor"], columns, first, day)
    return np.asarray(candidates.shares * np.divide(now, then, out=growth, where=then > 0))


def _capped(values: Floats, caps: Floats, others: float) -> Floats:
    """The joiners' values, each at most its cap of an index whose other holdings are worth `others`."""
    bound, whole = np.zeros(len(values), dtype=bool), others + total(values)
    while (over := ~bound & (values > caps * whole)).any():
        bound |= over
        whole = (others + total(values[~bound])) / (1 - total(caps[bound]))
    return np.where(bound, caps * whole, values)
