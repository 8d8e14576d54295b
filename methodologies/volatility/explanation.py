"""Every figure behind one snapshot's value."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from methodologies.data.citations import cite
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.volatility.calculation import TERM_NAMES, Calculation, calculate
from methodologies.volatility.definition import Convention, VolatilityDefinition
from methodologies.volatility.reasons import quote_reason, term_reason
from methodologies.volatility.series import snapshot_at

_TERM_COLUMNS = [
    "expiry", "minutes", "rate_pct", "rate_date", "rate_source", "forward", "atm_strike", "k0", "variance", "weight",
    "reason",
]  # fmt: skip


@dataclass(frozen=True)
class VixExplanation:
    """`vix` is the snapshot's own value: NaN, with a `reason`, if it has none.

    `terms` has the rows `near` and `next`, and `strips` a frame for each, with a row for every listed strike. Both are
    empty outside publication hours, or without two usable expiries.
    """

    time: datetime
    vix: float
    reason: str
    terms: pd.DataFrame
    strips: dict[str, pd.DataFrame]


def explain_vix(
    definition: VolatilityDefinition,
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    time: datetime,
    *,
    convention: Convention = "b3",
    closures: Closures = NO_CLOSURES,
) -> VixExplanation:
    """Explains the last snapshot at or before `time`. For a republished value's own strips, pass `calculated_at`."""
    snapshot = snapshot_at(definition, quotes, time)
    calculation = calculate(definition, snapshot, rates, convention, closures)
    names = TERM_NAMES[: len(calculation.terms)]
    strips = calculation.strips
    figures = [
        (
            term.settles,
            term.minutes,
            term.rate.pct,
            term.rate.day,
            term.rate.source,
            strips.forward[at],
            strips.atm_strike[at],
            strips.k0[at],
            strips.variance[at],
            calculation.weights[at],
            term_reason(calculation.chains, strips, at),
        )
        for at, term in enumerate(calculation.terms)
    ]
    sources = [*cite(snapshot), ""]
    return VixExplanation(
        calculation.times[0],
        float(calculation.vix[0]),
        calculation.reasons[0],
        pd.DataFrame(figures, pd.Index(names, name="term"), _TERM_COLUMNS),
        {name: _strip(calculation, at, sources, definition.quotes.zero_bids) for at, name in enumerate(names)},
    )


def _strip(calculation: Calculation, term: int, sources: list[str], zero_bids: int) -> pd.DataFrame:
    chains, strips = calculation.chains, calculation.strips
    columns = np.flatnonzero(np.isfinite(chains.strike[term]))
    at, k0 = (term, columns), strips.k0[term]
    strike, used = chains.strike[at], np.isfinite(strips.contribution[at])
    unused = f"The term has no variance. {term_reason(chains, strips, term)}"
    reasons = [
        "" if counts else quote_reason(chains, strips, term, column, zero_bids) or unused
        for column, counts in zip(columns.tolist(), used, strict=True)
    ]
    return pd.DataFrame(
        {
            "strike": strike,
            "side": np.select([strike < k0, strike > k0, strike == k0], ["put", "call", "both"], ""),
            "put_bid": chains.puts.bid[at],
            "put_ask": chains.puts.ask[at],
            "call_bid": chains.calls.bid[at],
            "call_ask": chains.calls.ask[at],
            "used": used,
            "mid": strips.mid[at],
            "interval": strips.interval[at],
            "contribution": strips.contribution[at],
            "reason": reasons,
            "put_source": [sources[position] for position in chains.puts.position[at]],
            "call_source": [sources[position] for position in chains.calls.position[at]],
        }
    )
