"""Corporate actions, and what they do to prices and share counts.

A quarter has three windows that never overlap: capital events, dividends, then the review with its share updates
and delistings. Terms are set from the quarter's first close, which is before any announcement.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.demo.companies import CAPITAL_EVENT_DAYS, Roster
from methodologies.demo.prices import Paths, quote
from methodologies.demo.regions import CURRENCIES
from methodologies.demo.streams import Floats, Ints, wander
from methodologies.demo.timeline import LONGEST_NOTICE, QUARTER_STARTS, REVIEWS, SHORTEST_NOTICE

_DIVIDEND_DAYS = (58, 76)
_SPIN_OFF_RATIO = 0.5
_TERMS = ("amount", "ratio", "price")


@dataclass(frozen=True)
class History:
    actions: pd.DataFrame
    # Sessions x lines: the price as traded, before rounding.
    closes: Floats
    # Quarters x lines: shares at the start and at the review, and the product of the splits before the start.
    opening_shares: Floats
    review_shares: Floats
    splits: Floats
    iwf: Floats
    # Shares on each line's first day.
    first_shares: Floats


def simulate_actions(roster: Roster, paths: Paths, quarters: int) -> History:
    ledger = _Ledger(roster, paths, quarters)
    shape = (quarters, len(roster))
    opening, review, splits = np.empty(shape), np.empty(shape), np.empty(shape)
    # Buy-backs and issues, reported only once they add up to half a percent.
    drift = (0.04 * wander(roster.streams("share drift"), shape, 0.99) / 0.005).round() * 0.005
    issuance = np.exp(np.diff(drift, axis=0, prepend=drift[:1]))
    for quarter in range(quarters):
        start = QUARTER_STARTS[quarter]
        opening[quarter], splits[quarter] = ledger.shares, ledger.splits
        ledger.run_quarter(quarter)
        ledger.shares = np.where(roster.listed < start, (ledger.shares * issuance[quarter]).round(), ledger.shares)
        review[quarter] = ledger.shares
    closes = np.cumprod(ledger.jumps, axis=0, out=ledger.jumps)
    closes *= paths.value
    return History(ledger.frame(), closes, opening, review, splits, ledger.iwf, ledger.first_shares)


class _Ledger:
    """The running state of a region's lines while the quarters pass."""

    def __init__(self, roster: Roster, paths: Paths, quarters: int) -> None:
        self.roster, self.paths = roster, paths
        shape = (quarters, len(roster))
        # Both lines of a company take the same action on the same day.
        self.luck = roster.streams("actions").random((quarters, 5, len(roster)))[:, :, roster.company]
        usual_float = roster.streams("float").uniform(0.65 if roster.region.developed else 0.3, 1.15, len(roster))
        float_steps = wander(roster.streams("float drift"), shape, 0.99).round()
        self.iwf = np.clip(usual_float + 0.02 * float_steps, 0.1, 1).round(2)
        local_float = roster.float_usd * CURRENCIES[roster.region.currency][0]
        self.shares = (local_float / paths.first_price / self.iwf[0]).round(-3)
        self.first_shares = self.shares.copy()
        self.splits = np.ones(len(roster))
        # The traded price is the path's value times `scale`, which is the product of the jumps so far.
        self.scale = np.ones(len(roster))
        self.jumps = np.ones_like(paths.value)
        self.records: list[dict[str, NDArray[Any]]] = []
        # A line that lists later has paid no dividends yet, so its path's reinvestment comes off.
        waited = (roster.listed - QUARTER_STARTS[0]).astype(np.float64) / 365.25
        self._jump(np.arange(len(roster)), np.zeros(len(roster), np.int64), np.exp(-paths.dividend_yield * waited))

    def run_quarter(self, quarter: int) -> None:
        roster, paths = self.roster, self.paths
        start, end = QUARTER_STARTS[quarter : quarter + 2]
        kind, size, capital_day, dividend_day, notice = self.luck[quarter]
        self.notice = SHORTEST_NOTICE + (notice * (LONGEST_NOTICE - SHORTEST_NOTICE + 1)).astype(np.int64)
        self.first_session = int(np.searchsorted(paths.sessions, start))
        settled = (roster.listed < start) & (roster.delisted >= end)

        children = np.flatnonzero((roster.parent >= 0) & (roster.listed >= start) & (roster.listed < end))
        free = settled.copy()
        free[roster.parent[children]] = False
        self._spin_off(children, size[children])

        ex = self._sessions(start, CAPITAL_EVENT_DAYS, capital_day)
        dearness = (self._opening() / roster.region.typical_price)[roster.company]
        ratio = np.select([dearness > 8, dearness > 3, dearness < 0.08], [5.0, 2.0 + (size > 0.6), 0.2], 1.0)
        self._split(np.flatnonzero(free & (kind < 0.12) & (ratio != 1)), ex, ratio)
        ordinary = free & ~roster.leader
        self._pay("special_dividend", np.flatnonzero(ordinary & (kind > 0.995)), ex, 0.03 + 0.07 * size)
        rights_odds = 0.002 if roster.region.developed else 0.006
        self._offer(np.flatnonzero(ordinary & (kind > 0.5) & (kind < 0.5 + rights_odds)), ex, size)

        payments = 4 if roster.region.currency in ("USD", "CAD", "BRL") else 2
        due = settled & (paths.dividend_yield > 0) & ((quarter + roster.company) % (4 // payments) == 0)
        ex = self._sessions(start, _DIVIDEND_DAYS, dividend_day)
        self._pay("dividend", np.flatnonzero(due), ex, paths.dividend_yield / payments)

        leaving = np.flatnonzero(roster.delisted == REVIEWS[quarter])
        first_day_out = np.searchsorted(paths.sessions, roster.delisted[leaving])
        self._record("delisting", leaving, first_day_out, price=np.where(roster.fails[leaving], 0.0, np.nan))

    def frame(self) -> pd.DataFrame:
        columns = {name: np.concatenate([record[name] for record in self.records]) for name in self.records[0]}
        ids = np.append(self.roster.security_ids, np.array([None]))
        ex_date = self.paths.sessions[columns["session"]]
        return pd.DataFrame(
            {"ex_date": ex_date, "security_id": ids[columns["line"]], "type": columns["type"]}
            | {term: columns[term] for term in _TERMS}
            | {
                "new_security_id": pd.array(ids[columns["child"]], dtype="str"),
                "announced": ex_date - columns["notice"],
            }
        )

    def _split(self, lines: Ints, ex: Ints, ratio: Floats) -> None:
        self._record("split", lines, ex[lines], ratio=ratio[lines])
        self._jump(lines, ex[lines], 1 / ratio[lines])
        self.shares[lines] = (self.shares[lines] * ratio[lines]).round()
        self.splits[lines] *= ratio[lines]

    def _pay(self, kind: str, lines: Ints, ex: Ints, share_of_price: Floats) -> None:
        amount = np.maximum((self._opening() * share_of_price)[lines].round(4), 0.0001)
        self._record(kind, lines, ex[lines], amount=amount)
        self._jump(lines, ex[lines], 1 - amount / self._previous_close(lines, ex[lines]))

    def _offer(self, lines: Ints, ex: Ints, size: Floats) -> None:
        ratio = np.where(size[lines] < 0.4, 0.25, 0.1)
        price = quote(self._opening()[lines] * np.where(size[lines] < 0.75, 0.7, 1.3))
        self._record("rights", lines, ex[lines], ratio=ratio, price=price)
        close = self._previous_close(lines, ex[lines])
        taken_up = ratio * (price < close)
        self._jump(lines, ex[lines], (close + taken_up * price) / (1 + taken_up) / close)
        self.shares[lines] = (self.shares[lines] * (1 + taken_up)).round()

    def _spin_off(self, children: Ints, size: Floats) -> None:
        parents = self.roster.parent[children]
        ex = np.searchsorted(self.paths.sessions, self.roster.listed[children])
        self._record("spin_off", parents, ex, ratio=np.full(len(parents), _SPIN_OFF_RATIO), child=children)
        part = 0.12 + 0.18 * size
        child_price = part * self._previous_close(parents, ex) / _SPIN_OFF_RATIO
        self._jump(children, ex, child_price / self._previous_close(children, ex))
        self._jump(parents, ex, 1 - part)
        self.shares[children] = self.first_shares[children] = (self.shares[parents] * _SPIN_OFF_RATIO).round()
        self.iwf[:, children] = self.iwf[:, parents]

    def _sessions(self, start: np.datetime64, span: tuple[int, int], luck: Floats) -> Ints:
        return np.searchsorted(self.paths.sessions, start + (span[0] + luck * (span[1] - span[0])).astype(np.int64))

    def _opening(self) -> Floats:
        return np.asarray(self.paths.value[self.first_session] * self.scale)

    def _previous_close(self, lines: Ints, ex: Ints) -> Floats:
        return quote(self.paths.value[ex - 1, lines] * self.scale[lines])

    def _jump(self, lines: Ints, ex: Ints, factor: Floats) -> None:
        self.jumps[ex, lines] *= factor
        self.scale[lines] *= factor

    def _record(self, kind: str, lines: Ints, ex: Ints, **terms: NDArray[Any]) -> None:
        blank = dict.fromkeys(_TERMS, np.full(len(lines), np.nan)) | {"child": np.full(len(lines), -1)}
        known = {"type": np.full(len(lines), kind), "line": lines, "session": ex, "notice": self.notice[lines]}
        self.records.append(blank | terms | known)
