"""Levels of an index, or of a universe in the data."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.errors import CalculationError, DataError, ScheduleError
from methodologies.levels.basket import Basket, in_order
from methodologies.levels.book import Book
from methodologies.levels.calculator import Calculator, Position
from methodologies.levels.closing import closes
from methodologies.levels.currencies import in_currencies, with_rates
from methodologies.levels.entrants import listed_entrants
from methodologies.levels.exchanges import shared_calendar
from methodologies.levels.history import History
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.pending import taking_effect
from methodologies.levels.period import Period
from methodologies.levels.state import State
from methodologies.levels.timeline import Floats, day_number, to_date
from methodologies.levels.timing import on_business_days, with_early_leavers
from methodologies.levels.treatment import Treatment
from methodologies.phrases import listing


def calculate_levels(
    definition: Definition,
    market: Market,
    baskets: Iterable[Basket],
    until: date,
    *,
    start: State | None = None,
    currencies: Sequence[str] | None = None,
    base_on: date | None = None,
) -> History:
    """From `start`, or else from the base value at the close of the first basket's effective date.

    Baskets effective before the state's day are ignored. `currencies` defaults to the definition's, less any optional
    ones that lack rates. Given `base_on`, a business day of the history, each return type has the base value then.
    """
    baskets = on_business_days(baskets, market.calendar(definition.calendar))
    treatment, ordered = Treatment.of(definition), in_order(with_early_leavers(definition, market, baskets))
    if start is not None:
        wanted = tuple(dict.fromkeys(currencies or in_currencies(definition, start.levels).currencies))
        return _resumed(treatment, market, ordered, until, start, wanted)
    if not ordered or not ordered[0].sets_shares:
        raise CalculationError(f"The levels of {definition.id} must start from a rebalance that sets index shares.")
    first = ordered[0].event.effective_date
    last, warnings = _last_day(treatment, market, first, until)
    usual = in_currencies(definition, with_rates(definition, market, first, last)).currencies
    wanted = tuple(dict.fromkeys(currencies or usual))
    if lacking := [name for name in definition.currencies if name not in usual and not currencies]:
        warnings.append(f"There are no levels in {listing(lacking, 'or')}, because FX rates do not cover the period.")
    book = taking_effect(treatment, market, ordered[0])
    period = Period(treatment, market, first, last, book["column"], ordered[1:], ordered[0])
    period.resets.add(0)
    levels = np.full((len(wanted), 3), definition.base_value)
    if base_on and base_on != first:
        reached = calculate_levels(definition, market, baskets, base_on, currencies=wanted).levels.tail(len(wanted))
        levels = levels * (levels / reached[["pr", "tr", "ntr"]].to_numpy())
    return _from_base(Calculator(period, wanted), book, levels, warnings)


def universe_levels(
    universe: str,
    market: Market,
    first: date,
    last: date,
    currency: str,
    *,
    base_value: float = 1000.0,
    calendar: str | None = None,
    fixing: str = "london",
    parts: Sequence[str] = (),
) -> History:
    """Float-following, from the close of `first`. The calendar is by default the one that its members share.

    Given `parts`, the universe is their lists joined.
    """
    sydney = (currency,) if fixing == "sydney" else ()
    return joined_levels(universe, parts, market, first, last, (currency,), base_value, calendar, sydney)


def joined_levels(
    universe: str,
    parts: Sequence[str],
    market: Market,
    first: date,
    last: date,
    currencies: tuple[str, ...],
    base_value: float,
    calendar: str | None,
    sydney: tuple[str, ...],
) -> History:
    """`universe_levels` in several currencies at once. Those in `sydney` take that fixing."""
    arrays, names = arrays_of(market), tuple(parts) or (universe,)
    lists = arrays.lists(names)
    if day_number(first) < lists.days[0]:
        raise DataError(f"memberships has no list of {universe} for {first}; the first is of {to_date(lists.days[0])}.")
    members = lists.ever_listed()
    if calendar is None:
        codes = np.unique(arrays.exchange.over(members, lists.days))
        calendar = shared_calendar(arrays.exchange.names[code] for code in codes)
    treatment = Treatment(universe, calendar, currencies[0], names, is_universe=True, sydney_fixing=sydney)
    last, warnings = _last_day(treatment, market, first, last)
    period = Period(treatment, market, first, last, members)
    return _from_base(Calculator(period, currencies), listed_entrants(period, members[:0], 0, 0), base_value, warnings)


def _last_day(treatment: Treatment, market: Market, first: date, until: date) -> tuple[date, list[str]]:
    calendar, priced = market.calendar(treatment.calendar), to_date(arrays_of(market).last_priced)
    if until < first:
        raise ScheduleError(f"The levels of {treatment.name} start on {first}, which is after {until}.")
    if not calendar.is_open(first):
        nearest = f"{calendar.on_or_before(first)} and {calendar.after(first)}"
        raise ScheduleError(f"{first} is not a business day of {treatment.name}. Nearest: {nearest}.")
    if priced < first:
        raise DataError(f"The levels of {treatment.name} start on {first}, but prices end on {priced}.")
    if until <= priced or until < calendar.after(priced):
        return until, []
    return priced, [f"Prices end on {priced}, so the levels stop there and not on {until}."]


def _from_base(calculator: Calculator, book: Book, levels: Floats | float, warnings: list[str]) -> History:
    """`levels` are those of the first close: one for all, or currencies x (PR, TR, NTR)."""
    book = closes(calculator.period, book, 0, 0).book
    value = calculator.value(book, 0, 0)
    if not (value > 0).all():
        raise calculator.worthless(0)
    first = np.full((len(value), 3), levels, dtype=np.float64)
    start = Position(0, book, value / first[:, 0], first, is_base=True)
    return History(calculator, start, resumed=False, warnings=warnings)


def _resumed(
    treatment: Treatment, market: Market, baskets: list[Basket], until: date, state: State, currencies: tuple[str, ...]
) -> History:
    if state.index != treatment.name:
        raise CalculationError(f"The levels of {treatment.name} cannot resume from a state of {state.index}.")
    last, warnings = _last_day(treatment, market, state.day, until)
    book, figures = state.book(arrays_of(market)), state.figures(currencies)
    due = [basket for basket in baskets if basket.event.effective_date >= state.day]
    if state.is_base:
        due = [basket for basket in due if basket.event.effective_date > state.day or not basket.sets_shares]
    in_force = next((basket for basket in reversed(baskets) if basket.sets_shares and basket not in due), None)
    period = Period(treatment, market, state.day, last, book["column"], due, in_force)
    if state.is_base:
        period.resets.add(0)
    if np.isnan(figures[:, 2]).any():
        warnings.append(f"The net total return was already blank on {state.day}, for want of a withholding rate.")
    start = Position(0, book, figures[:, 3], figures[:, :3], state.is_base)
    return History(Calculator(period, currencies), start, resumed=True, warnings=warnings)
