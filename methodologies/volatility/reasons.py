"""Verdicts and faults as sentences, with their figures."""

import numpy as np

from methodologies.phrases import counted, number
from methodologies.volatility.chains import Chains, Side
from methodologies.volatility.strips import Fault, Strips, Verdict


def term_reason(chains: Chains, strips: Strips, term: int) -> str:
    """Why a term has no variance; empty if it has one."""
    k0 = strips.k0[term]
    match fault := Fault(strips.fault[term]):
        case Fault.NONE:
            return ""
        case Fault.NO_FORWARD:
            return "No strike has a valid call and a valid put, so there is no forward."
        case Fault.NO_K0:
            return f"No strike is at or below the forward, {number(strips.forward[term])}."
        case Fault.K0_CALL | Fault.K0_PUT:
            name, side = ("call", chains.calls) if fault is Fault.K0_CALL else ("put", chains.puts)
            return f"The {name} at K0, {number(k0)}, {_trouble(side, (term, _centre(chains, strips, term)))}."
        case Fault.NO_CALLS:
            return f"No call above K0, {number(k0)}, passes the quote checks."
        case Fault.NO_PUTS:
            return f"No put below K0, {number(k0)}, passes the quote checks."
        case Fault.NOT_POSITIVE:
            return f"The variance is {number(strips.variance[term])}; it must be above zero."


def quote_reason(chains: Chains, strips: Strips, term: int, column: int, zero_bids: int) -> str:
    """Why a strike's out-of-the-money quote is dropped; empty if it is not."""
    at = (term, column)
    name, side = ("call", chains.calls) if chains.strike[at] > strips.k0[term] else ("put", chains.puts)
    match verdict := Verdict(strips.verdict[at]):
        case Verdict.USED:
            return ""
        case Verdict.PAST_ZERO_BIDS:
            return f"The {name} lies beyond {counted(zero_bids, 'zero bid')} in a row."
        case Verdict.ZERO_BID:
            return f"The {name} has a bid of zero."
        case Verdict.NOT_LISTED | Verdict.BLANK | Verdict.CROSSED:
            return f"The {name} {_trouble(side, at)}."
        case Verdict.BID_ABOVE_K0 | Verdict.ASK_ABOVE_K0:
            word, prices = ("bid", side.bid) if verdict is Verdict.BID_ABOVE_K0 else ("ask", side.ask)
            limit = prices[term, _centre(chains, strips, term)]
            return f"The {name}'s {word}, {number(prices[at])}, is above the {word} at K0, {number(limit)}."


def _centre(chains: Chains, strips: Strips, term: int) -> int:
    return int(np.argmax(chains.strike[term] == strips.k0[term]))


def _trouble(side: Side, at: tuple[int, int]) -> str:
    if side.position[at] < 0:
        return "is not quoted"
    if blank := [word for word, prices in (("bid", side.bid), ("ask", side.ask)) if np.isnan(prices[at])]:
        return f"has no {' or '.join(blank)}"
    return f"is crossed: its bid, {number(side.bid[at])}, is above its ask, {number(side.ask[at])}"
