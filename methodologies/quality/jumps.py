"""Moves of a price that its corporate actions do not explain, and splits that the price does not follow."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from methodologies.phrases import counted, listing, number, percent
from methodologies.quality.closes import Closes
from methodologies.quality.findings import MOST_CITED, Check, Finding, Severity, citations, day_before

# A missed 3-for-2 split is a fall of 33%, and a missed 2-for-1 one of 50%, give or take the day's own move.
_JUMP, _LARGE_JUMP, _SPIKE = math.log(1 / 0.70), math.log(1 / 0.55), math.log(1.3)
_LEAST_SPLIT = math.log(1.15)
_DEVIATIONS, _SPLIT_DEVIATIONS = 6, 4
_LEFT_OVER = 0.25
_NEARBY = (-1, 1, -2, 2, -3, 3)


def price_jumps(closes: Closes) -> Iterator[Finding]:
    """Each move is reported once, under the most specific cause."""
    moves, told = closes.unexplained, set[int]()
    splits = closes.actions[closes.actions["type"] == "split"]
    ratios = splits.groupby("at")["ratio"].prod()
    for at, ratio in zip(ratios.index.tolist(), ratios.tolist(), strict=True):
        yield from _split(closes, at, ratio, told)
    large = np.flatnonzero(np.abs(moves) >= _SPIKE)
    for at in large[np.abs(moves[large]) >= _DEVIATIONS * closes.deviation(large)].tolist():
        if at in told:
            continue
        if back := _return_from_spike(closes, at):
            told.update(range(at, back + 1))
            yield _spike(closes, at, back)
        elif abs(moves[at]) >= _JUMP:
            yield _jump(closes, at)


def _change(move: float) -> str:
    return f"{'rise' if move > 0 else 'fall'} of {percent(abs(math.expm1(move)))}"


def _step(closes: Closes, at: int) -> str:
    return f"from {number(closes.close[at - 1])} on {closes.date(at - 1)} to {number(closes.close[at])}"


def _finding(
    closes: Closes, kind: Check, places: list[int], text: str, until: date | None, severity: Severity = Severity.WARNING
) -> Finding:
    """`places` are the closes with a doubtful move."""
    first, security = min(places), closes.security(places[0])
    actions = pd.concat([closes.actions_at(at) for at in places])
    rows = (*citations(actions), *closes.cite(range(first - 1, max(places) + 1)))
    figures = tuple(round(float(closes.unexplained[at]), 4) for at in places)
    return Finding(
        kind, severity, "prices", security, (security,), closes.date(first), until, text, rows[:MOST_CITED], figures
    )


def _until_shares_restated(closes: Closes, at: int) -> date | None:
    """A missing or spurious split spoils the share count, and so the weight, until the next `shares` row."""
    shares = closes.market.table("shares", required=False)
    dates = shares["date"][shares["security_id"] == closes.security(at)]
    restated = day_before(dates[dates >= pd.Timestamp(closes.date(at))].min())
    return restated and max(restated, closes.date(at))


def _split(closes: Closes, at: int, ratio: float, told: set[int]) -> Iterator[Finding]:
    size, moves = math.log(ratio), closes.unexplained
    unmoved = abs(moves[at] - size) < abs(size) / 3
    if abs(size) < _LEAST_SPLIT or not unmoved or abs(moves[at]) < _SPLIT_DEVIATIONS * closes.deviation(at):
        return
    told.add(at)
    split = f"The split of {ratio:.6g} for 1 is dated {closes.actions_at(at)['ex_date'].iloc[0].date()}"
    for other in (at + offset for offset in _NEARBY):
        if closes.follows(at, other) and abs(moves[other] + size) < abs(size) / 3:
            told.add(other)
            apart = f"{counted(abs(other - at), 'session')} {'earlier' if other < at else 'later'}"
            text = f"{split}, but the close moves {apart}: {_step(closes, other)} on {closes.date(other)}."
            yield _finding(closes, Check.MISDATED_SPLIT, [at, other], text, closes.date(max(at, other)))
            return
    text = (
        f"{split}, but the close goes {_step(closes, at)}, where about {closes.adjusted_previous[at]:,.2f} would "
        "follow. Either the split is wrong or the closes are adjusted."
    )
    yield _finding(closes, Check.SPLIT_WITHOUT_MOVE, [at], text, _until_shares_restated(closes, at))


def _return_from_spike(closes: Closes, at: int) -> int | None:
    moves = closes.unexplained
    for back in (at + 1, at + 2):
        if closes.follows(at, back) and abs(moves[at : back + 1].sum()) < _LEFT_OVER * abs(moves[at]):
            return back if abs(moves[back]) > abs(moves[at]) / 2 else None
    return None


def _spike(closes: Closes, at: int, back: int) -> Finding:
    odd = listing(f"{number(closes.close[each])} on {closes.date(each)}" for each in range(at, back))
    text = (
        f"The close is {odd}, between closes of {number(closes.close[at - 1])} and {number(closes.close[back])}: "
        f"a {_change(closes.unexplained[at])} that is undone at once."
    )
    return _finding(closes, Check.PRICE_SPIKE, [at, back], text, closes.date(back))


def _jump(closes: Closes, at: int) -> Finding:
    move, kinds = closes.unexplained[at], closes.actions_at(at)["type"].str.replace("_", " ").unique()
    cause = f" after allowing for its {listing(kinds)}" if len(kinds) else ", with no corporate action"
    text = f"The close goes {_step(closes, at)} on {closes.date(at)}: a {_change(move)}{cause}."
    if abs(move) < _LARGE_JUMP:
        return _finding(closes, Check.PRICE_JUMP, [at], text, closes.date(at), Severity.NOTE)
    return _finding(closes, Check.PRICE_JUMP, [at], text, _until_shares_restated(closes, at))
