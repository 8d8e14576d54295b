"""Putting one index's days through every check."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property

import numpy as np
import pandas as pd

from indexapp.closes.calculation import Live
from indexapp.closes.gate import findings, levels
from indexapp.closes.gate.findings import Noted, Session
from indexapp.closes.gate.limits import Limits
from indexapp.closes.gate.moves import day_moves, largest
from indexapp.closes.gate.report import ABOUT_DATA, Check, Outcome, Report, Result
from indexapp.signing.proposal import digest_of
from methodologies import History
from methodologies.host import number

_CAUGHT_UP = "The index caught up on this day when it went live, so this did not hold it."
_QUIET = {
    Check.MOVE: "The data checks doubt no constituent's move.",
    Check.DATA: "The data checks doubt no dividend, split, share count or FX rate of a constituent.",
}


@dataclass(frozen=True)
class Carried:
    """A correction of earlier days that is open or declined. The day after `day` would carry it to clients."""

    day: date
    published: Mapping[str, Mapping[str, float]]
    """That day's published `pr` and `tr`, by currency."""
    doubts: Sequence[str]
    cause: str
    is_open: bool = True
    has_quorum: bool = False
    """Whether those who declined it were enough to sign."""


@dataclass(frozen=True)
class Gate:
    """`released` says, by day and by the basis of a result, who released it and why.

    `returning` has a sentence for each day on which a rebalance would bring back a removed company.
    """

    live: Live
    limits: Limits
    findings: Sequence[Noted]
    now: datetime
    caught_up_to: date | None = None
    released: Mapping[tuple[date, str], str] = field(default_factory=dict)
    returning: Sequence[tuple[date, str]] = ()
    carried: Carried | None = None
    disputed: Mapping[date, Mapping[str, float]] = field(default_factory=dict)
    """By day, a second source's closes that still count although they were withdrawn or replaced."""

    @property
    def _history(self) -> History:
        assert self.live.history is not None
        return self.live.history

    @cached_property
    def _places(self) -> dict[date, int]:
        return {day: at for at, day in enumerate(self._history.days)}

    @cached_property
    def _figures(self) -> dict[str, np.ndarray]:
        """Days by currencies."""
        rows, count = self._history.levels, len(self.live.definition.currencies)
        return {name: rows[name].to_numpy().reshape(-1, count) for name in ("pr", "tr", "unpriced_weight")}

    @cached_property
    def _parent_moves(self) -> np.ndarray:
        official = levels.official_levels(self.live.definition, self.live.market)
        on_days = official.reindex(pd.DatetimeIndex(list(self._places))).to_numpy(float)
        return np.append(np.nan, on_days[1:] / on_days[:-1] - 1)

    def next_open(self, day: date) -> Report:
        """The checks of the open after that close. Bad data for it raises LevelError."""
        following = self.live.calendar.after(day)
        return Report(following, self._of_open(day, following))

    def assess(self, day: date) -> Report:
        at, definition, market = self._places[day], self.live.definition, self.live.market
        last = self.live.calendar.before(day)
        price, total = self._figures["pr"], self._figures["tr"]
        level, previous = float(price[at, 0]), price[max(at - 1, 0)]
        carried = self.carried if self.carried and last <= self.carried.day < day and at else None
        if carried:
            # Clients would see the move from what they were sent.
            known = [carried.published.get(each, {}).get("pr") for each in definition.currencies]
            previous = np.array([sent or own for sent, own in zip(known, previous, strict=True)])
        currency_moves = dict(zip(definition.currencies, (price[at] / previous - 1).tolist(), strict=True))
        moves = day_moves(self._history, self._history.holdings(last, "open") if at else None, day)
        session = Session(market, last, day, moves, currency_moves, is_first=not at)
        unpriced, parent_move = float(self._figures["unpriced_weight"][at, 0]), float(self._parent_moves[at])
        gaps = np.append(np.nan, price[1:at, 0] / price[: max(at - 1, 0), 0] - 1)[:at] - self._parent_moves[:at]
        results = [
            *findings.at_close(self.findings, session, self.limits),
            *findings.priced_by_actions(session, self.live.calendar.after(day), self.limits),
            *findings.second_source(session, self.limits, self.disputed.get(day, {})),
            levels.level_move(day, level, currency_moves, self.limits),
            levels.parent_gap(day, level, currency_moves[definition.currency] - parent_move, gaps, self.limits),
            levels.unpriced_weight(day, level, unpriced, self.limits, self.now),
            *(self._of_correction(carried, level) if carried else ()),
            *self._of_committee(day, level),
        ]
        results = self._settled(day, results, [f"{each:.10g}" for each in (*price[at], *total[at])])
        results += self._of_open(last, day) if at else []
        seen = {result.check for result in results}
        results += [Result(check, Outcome.PASSED, text) for check, text in _QUIET.items() if check not in seen]
        names = market.securities(day)["name"]
        return Report(
            day,
            sorted(results, key=lambda each: (list(Outcome).index(each.outcome), list(Check).index(each.check))),
            level,
            float(total[at, 0]),
            float(previous[0]) if at else None,
            None if math.isnan(parent_move) else parent_move,
            unpriced,
            largest(moves, "move", names),
            largest(moves, "contribution", names),
        )

    def _of_open(self, last: date, day: date) -> list[Result]:
        earlier = self.live.calendar.before(last)
        near = [finding for finding in self.findings if finding.falls_in(earlier, day)]
        if not near:
            return []
        weights = (self._history.weights(last), self._history.holdings(last, "open")["weight"])
        names = self.live.market.securities(day)["name"]
        # No level is in the basis, so a release given the evening before still counts when the closes arrive.
        return self._settled(day, findings.at_open(near, names, (earlier, last, day), weights, self.limits), [])

    def carried_doubt(self) -> str:
        """Why the changes to earlier days may not go out unsigned; empty if they may."""
        carried = self.carried
        sent = carried.published.get(self.live.definition.currency) if carried else None
        if not (carried and sent and carried.day in self._places):
            return ""
        shift = 1e4 * max(
            abs(self._figures[name][self._places[carried.day], 0] / sent[name] - 1) for name in ("pr", "tr")
        )
        doubtful = carried.doubts and shift >= self.limits.warning_bp
        if not doubtful and (carried.has_quorum or shift < self.limits.note_bp):
            return ""
        outcome = "is not decided" if carried.is_open else "was declined, and their data is still in use"
        kind = "Doubtful changes" if doubtful else "Changes"
        said = f"{kind} to earlier days would move this one by {shift:,.1f} bp, and their correction {outcome}."
        return " ".join([said, *carried.doubts[:1]])

    def _of_correction(self, carried: Carried, level: float) -> Iterator[Result]:
        if doubt := self.carried_doubt():
            yield Result(
                Check.CORRECTION, Outcome.FAILED, f"{doubt} The level would be {number(level)}.", carried.cause
            )
        else:
            text = "The return is from the published close, and so includes a correction that is not restated."
            yield Result(Check.CORRECTION, Outcome.LISTED, text)

    def _of_committee(self, day: date, level: float) -> Iterator[Result]:
        for effective, text in self.returning:
            if effective == day:
                yield Result(Check.RETURNING, Outcome.FAILED, text, text)
        if self.limits.sign_every_day:
            text = f"This index needs a signature every day. The level would be {number(level)}."
            yield Result(Check.EVERY_DAY, Outcome.FAILED, text, f"{Check.EVERY_DAY}, {day}")

    def _settled(self, day: date, results: Iterable[Result], figures: list[str]) -> list[Result]:
        """A release counts only for the very figures that it was given for."""
        settled = []
        for result in results:
            if result.outcome is Outcome.FAILED:
                result = replace(result, basis=digest_of(result.cause, result.text, figures))
                # Version 0.1.0 named a failed check by its sentence, which held the level.
                if release := self.released.get((day, result.basis)) or self.released.get((day, result.text)):
                    result = replace(result, outcome=Outcome.RELEASED, remark=release)
                elif result.check in ABOUT_DATA and self.caught_up_to and day <= self.caught_up_to:
                    result = replace(result, outcome=Outcome.LISTED, remark=_CAUGHT_UP)
            settled.append(result)
        return settled
