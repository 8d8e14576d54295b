"""The calculation of any number of snapshots. Series and explanations both read it, so they cannot disagree."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from methodologies.errors import DefinitionError
from methodologies.phrases import listing, number
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.volatility.chains import Chains, build_chains
from methodologies.volatility.definition import Convention, VolatilityDefinition
from methodologies.volatility.expiries import Flags, Floats, Ints, Rate, RateBook, settlements
from methodologies.volatility.reasons import term_reason
from methodologies.volatility.strips import Strips, calculate_strips
from methodologies.volatility.terms import choose_terms, why_closed

TERM_NAMES = ("near", "next")
_MINUTES_A_DAY = 24 * 60


class Term(NamedTuple):
    snapshot: int
    settles: datetime
    minutes: float
    rate: Rate


@dataclass(frozen=True)
class Calculation:
    """`times` to `reasons` run over snapshots. The rest run over `terms`, which come in pairs: near, then next."""

    times: pd.DatetimeIndex
    closed: Flags
    vix: Floats
    reasons: list[str]
    terms: list[Term]
    weights: Floats
    chains: Chains
    strips: Strips


class _Plan(NamedTuple):
    closed: Flags
    reasons: list[str]
    terms: list[Term]
    term_of_quote: Ints


def calculate(
    definition: VolatilityDefinition,
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    convention: Convention,
    closures: Closures = NO_CLOSURES,
) -> Calculation:
    """Each snapshot stands alone: one that cannot be calculated has NaN and a reason."""
    if convention not in get_args(Convention):
        raise DefinitionError(f"There is no convention {convention!r}; choose {listing(get_args(Convention), 'or')}.")
    snapshot_of_quote, distinct = pd.factorize(quotes["time"], sort=True)
    times = pd.DatetimeIndex(distinct).tz_convert(definition.zone)
    closed, reasons, terms, term_of_quote = _plan(
        definition, quotes, rates, times, snapshot_of_quote, convention, closures
    )

    days = np.array([term.minutes for term in terms]) / _MINUTES_A_DAY
    years = days / definition.settlement.year_days
    rate = np.array([term.rate.pct for term in terms]) / 100
    chains = build_chains(quotes, term_of_quote, len(terms))
    strips = calculate_strips(chains, years, rate, definition.quotes.zero_bids, convention)

    near, later, target = days[::2], days[1::2], definition.term.days
    weights = (np.column_stack([later - target, target - near]) / (later - near)[:, None]).ravel()
    variance = (years * strips.variance * weights).reshape(-1, 2).sum(axis=1) * definition.settlement.year_days / target
    valid = ~strips.fault.reshape(-1, 2).any(axis=1) & (variance > 0) & np.isfinite(variance)
    snapshots = np.array([term.snapshot for term in terms[::2]], dtype=np.intp)
    vix = np.full(len(times), np.nan)
    vix[snapshots[valid]] = 100 * np.sqrt(variance[valid])
    for pair in np.flatnonzero(~valid).tolist():
        faults = [
            f"{name.capitalize()} term, {terms[term].settles.date()}: {reason}"
            for term, name in enumerate(TERM_NAMES, 2 * pair)
            if (reason := term_reason(chains, strips, term))
        ]
        reasons[snapshots[pair]] = (
            " ".join(faults) or f"The {target}-day variance is {number(variance[pair])}; it must be above zero."
        )
    return Calculation(times, closed, vix, reasons, terms, weights, chains, strips)


def _plan(
    definition: VolatilityDefinition,
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    times: pd.DatetimeIndex,
    snapshot_of_quote: Ints,
    convention: Convention,
    closures: Closures,
) -> _Plan:
    expiry_of_quote, expiries = settlements(definition, quotes)
    quoted = np.zeros((len(times), len(expiries)), dtype=bool)
    quoted[snapshot_of_quote, expiry_of_quote] = True
    term_at = np.full(quoted.shape, -1, dtype=np.intp)
    book = RateBook(definition, rates)
    closed = np.zeros(len(times), dtype=bool)
    reasons: list[str] = []
    terms: list[Term] = []
    for snapshot, time in enumerate(times.to_pydatetime()):
        # Cboe's examples are not from this exchange, so its hours and holidays do not apply to them.
        if convention == "b3" and (reason := why_closed(definition, time, closures)):
            closed[snapshot] = True
        else:
            listed = {expiries[at]: at for at in np.flatnonzero(quoted[snapshot]).tolist()}
            chosen, reason = choose_terms(definition, time, list(listed), convention, closures)
            for settles in chosen:
                term_at[snapshot, listed[settles]] = len(terms)
                minutes = (settles.timestamp() - time.timestamp()) / 60
                terms.append(Term(snapshot, settles, minutes, book.rate(time.date(), settles)))
        reasons.append(reason)
    return _Plan(closed, reasons, terms, term_at[snapshot_of_quote, expiry_of_quote])
