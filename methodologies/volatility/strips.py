"""From each term's chain to its variance, for all terms at once."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from methodologies.volatility.chains import Chains, Side
from methodologies.volatility.definition import Convention
from methodologies.volatility.expiries import Flags, Floats, Ints

# Distances are rounded, so that binary fractions cannot break a tie between decimal prices.
_TIE_PLACES = 8


class Verdict(IntEnum):
    """On a strike's out-of-the-money quote. The first that applies is given."""

    USED = 0
    NOT_LISTED = 1
    PAST_ZERO_BIDS = 2
    ZERO_BID = 3
    BLANK = 4
    CROSSED = 5
    BID_ABOVE_K0 = 6
    ASK_ABOVE_K0 = 7


class Fault(IntEnum):
    """Why a term has no variance. The first that applies is given."""

    NONE = 0
    NO_FORWARD = 1
    NO_K0 = 2
    K0_CALL = 3
    K0_PUT = 4
    NO_CALLS = 5
    NO_PUTS = 6
    NOT_POSITIVE = 7


@dataclass(frozen=True)
class Strips:
    """A figure for each term, then matrices shaped like the chains. What cannot be calculated is NaN."""

    fault: Ints
    atm_strike: Floats
    forward: Floats
    k0: Floats
    variance: Floats
    verdict: Ints
    mid: Floats
    interval: Floats
    contribution: Floats


def calculate_strips(chains: Chains, years: Floats, rate: Floats, zero_bids: int, convention: Convention) -> Strips:
    """`years` to settlement and `rate`, a fraction, have a value for each term."""
    strike, calls, puts = chains.strike, chains.calls, chains.puts
    growth = np.exp(rate * years)
    parity = calls.mid - puts.mid
    at_the_money = _first_smallest(np.abs(parity), _two_sided(calls) & _two_sided(puts))
    atm_strike = _pick(strike, at_the_money)
    forward = atm_strike + growth * _pick(parity, at_the_money)
    gap = (strike - forward[:, None]).round(_TIE_PLACES)
    centre = _first_smallest(np.abs(gap), gap <= 0 if convention == "cboe" else np.isfinite(gap))
    k0 = _pick(strike, centre)

    above, below = strike > k0[:, None], strike < k0[:, None]
    compare = convention == "b3"
    call_verdict = _verdicts(calls, centre, _past_zero_bids(calls.bid, above, zero_bids), compare)
    put_verdict = _verdicts(
        puts, centre, _past_zero_bids(puts.bid[:, ::-1], below[:, ::-1], zero_bids)[:, ::-1], compare
    )
    verdict = np.select([above, below], [call_verdict, put_verdict], Verdict.USED)
    used = (verdict == Verdict.USED) & np.isfinite(strike) & (centre >= 0)[:, None]
    faults = {
        Fault.NO_FORWARD: at_the_money < 0,
        Fault.NO_K0: centre < 0,
        Fault.K0_CALL: ~(_pick(calls.bid, centre) <= _pick(calls.ask, centre)),
        Fault.K0_PUT: ~(_pick(puts.bid, centre) <= _pick(puts.ask, centre)),
        Fault.NO_CALLS: ~(used & above).any(axis=1),
        Fault.NO_PUTS: ~(used & below).any(axis=1),
    }
    fault = np.select(list(faults.values()), list(faults), Fault.NONE)

    mid = np.where(used, np.select([above, below], [calls.mid, puts.mid], (calls.mid + puts.mid) / 2), np.nan)
    interval = _intervals(strike, used & (fault == Fault.NONE)[:, None])
    contribution = interval / strike**2 * growth[:, None] * mid
    # A running sum adds in strike order, so a term's last digit does not depend on how far its row is padded.
    total = np.nancumsum(contribution, axis=1)[:, -1]
    variance = np.where(fault == Fault.NONE, (2 * total - (forward / k0 - 1) ** 2) / years, np.nan)
    fault[variance <= 0] = Fault.NOT_POSITIVE
    return Strips(fault, atm_strike, forward, k0, variance, verdict, mid, interval, contribution)


def _two_sided(side: Side) -> Flags:
    return (side.bid > 0) & (side.bid <= side.ask)


def _first_smallest(distance: Floats, allowed: Flags) -> Ints:
    """Each row's column, or -1 if none is allowed."""
    return np.where(allowed.any(axis=1), np.where(allowed, distance.round(_TIE_PLACES), np.inf).argmin(axis=1), -1)


def _pick(values: Floats, column: Ints) -> Floats:
    return np.where(column >= 0, values[np.arange(len(values)), column], np.nan)


def _past_zero_bids(bid: Floats, wing: Flags, limit: int) -> Flags:
    """The columns after a run of `limit` zero bids in `wing`, reading left to right. Only a positive bid ends a run."""
    zeros = (wing & (bid == 0)).cumsum(axis=1)
    run = zeros - np.maximum.accumulate(np.where(bid > 0, zeros, 0), axis=1)
    past = np.zeros_like(wing)
    past[:, 1:] = np.logical_or.accumulate(run >= limit, axis=1)[:, :-1]
    return past


def _verdicts(side: Side, centre: Ints, past_zero_bids: Flags, compare_with_k0: bool) -> Ints:
    checks = {
        Verdict.NOT_LISTED: side.position < 0,
        Verdict.PAST_ZERO_BIDS: past_zero_bids,
        Verdict.ZERO_BID: side.bid == 0,
        Verdict.BLANK: np.isnan(side.bid) | np.isnan(side.ask),
        Verdict.CROSSED: side.bid > side.ask,
    }
    if compare_with_k0:
        checks[Verdict.BID_ABOVE_K0] = side.bid > _pick(side.bid, centre)[:, None]
        checks[Verdict.ASK_ABOVE_K0] = side.ask > _pick(side.ask, centre)[:, None]
    return np.select(list(checks.values()), list(checks), Verdict.USED)


def _intervals(strike: Floats, used: Flags) -> Floats:
    """Half the distance between the used strikes on either side; at an end, the distance to the one neighbour."""
    kept = np.where(used, strike, np.nan)
    lower, higher = np.full_like(kept, np.nan), np.full_like(kept, np.nan)
    lower[:, 1:] = np.fmax.accumulate(kept, axis=1)[:, :-1]
    higher[:, :-1] = np.fmin.accumulate(kept[:, ::-1], axis=1)[:, ::-1][:, 1:]
    return np.select(
        [~used, np.isnan(lower), np.isnan(higher)], [np.nan, higher - kept, kept - lower], (higher - lower) / 2
    )
