"""What an index still lacks before its latest reconstitution can be calculated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import timetable_of
from methodologies.errors import DataError
from methodologies.phrases import counted, listing
from methodologies.quality.needs import Needs, needs_of
from methodologies.quality.trial import trial
from methodologies.schedule.events import Event

_HOLIDAY_DAYS = timedelta(7)
_GICS_DIGITS = 8


@dataclass(frozen=True)
class Gap:
    """`kind` is `dataset`, `universe`, `fx`, `history`, `field`, `component` or `rules`.

    Unless it `blocks`, the index can run.
    """

    kind: str
    text: str
    blocks: bool = True


@dataclass(frozen=True)
class Readiness:
    event: Event
    gaps: tuple[Gap, ...]

    @property
    def ready(self) -> bool:
        return not any(gap.blocks for gap in self.gaps)


def readiness(definition: Definition, market: Market, day: date) -> Readiness:
    """For the last reconstitution by `day`. It is ready if, and only if, a trial calculation succeeds.

    A calculation stops at its first fault, so the gaps also list everything that is plainly absent.
    """
    event = timetable_of(definition, market.closures).latest(day, full=True)
    needs = needs_of(definition, event)
    gaps = [*_datasets(needs, market, event), *_universes(needs, market, event)]
    members, unreadable = _members(needs, market, event) if market.has("securities") else ([], [])
    gaps += unreadable
    doubts = []
    if market.has("prices") and members:
        lines = market.securities(event.reference_date).loc[members]
        gaps += [*_history(needs, market, event, lines), *_fx(definition, market, event, lines)]
        doubts = list(_gics(lines))
    tried = trial(definition, market, event)
    if tried.result is not None:
        gaps = [replace(gap, blocks=False) for gap in gaps] + [Gap("rules", text, False) for text in tried.warnings]
    elif tried.failed:
        gaps.append(Gap("component", f"It rests on {listing(tried.failed)}, which cannot run yet."))
    elif not any(gap.blocks for gap in gaps):
        gaps.append(Gap("rules", tried.error))
    return Readiness(event, (*gaps, *(doubts if tried.result is None else ())))


def _datasets(needs: Needs, market: Market, event: Event) -> Iterator[Gap]:
    if absent := [name for name in needs.datasets if not market.has(name)]:
        yield Gap("dataset", f"No {listing(absent, 'or')} dataset.")
    for research in needs.research:
        if market.has(research.dataset) and research.covered(market, event.reference_date).empty:
            whose = f" from {research.provider}" if research.provider else ""
            yield Gap("dataset", f"{research.dataset} has no {research.column}{whose} by {event.reference_date}.")


def _universes(needs: Needs, market: Market, event: Event) -> Iterator[Gap]:
    known = market.universes if market.has("memberships") else {}
    for names, use in ((needs.lists, ""), (needs.other_lists, ", which its rules compare with")):
        if absent := [name for name in names if name not in known]:
            yield Gap("universe", f"No list of {listing(absent, 'or')}{use}.")
        for name in (name for name in names if name in known):
            first = market.memberships.first_day(name)
            if first > event.effective_date or (use and first > event.reference_date):
                yield Gap("universe", f"The lists of {name} start on {first}, after {event.reference_date}.")


def _members(needs: Needs, market: Market, event: Event) -> tuple[list[str], list[Gap]]:
    """With a gap for each list that cannot be read. `_universes` reports those that are absent or start too late."""
    ids: set[str] = set()
    gaps = []
    known = market.universes if market.has("memberships") else {}
    for name in needs.lists:
        if name in known and market.memberships.first_day(name) <= event.effective_date:
            try:
                ids.update(market.members(name, event.effective_date).index.tolist())
            except DataError as error:
                gaps.append(Gap("universe", str(error)))
    return sorted(ids), gaps


def _history(needs: Needs, market: Market, event: Event, lines: pd.DataFrame) -> Iterator[Gap]:
    prices = market.prices
    priced = prices.last_rows(lines.index, event.price_date)["close"].notna().to_numpy()
    sized = among(lines.index, market.as_of("shares", event.price_date, required=False)["security_id"])
    for found, what in ((priced, "close"), (sized, "share count")):
        if not found.all() and (what == "close" or market.has("shares")):
            names = listing(lines["ticker"][~found], most=3)
            text = (
                f"No {what} by {event.price_date} for {(~found).sum():,} of {counted(len(lines), 'member')}: {names}."
            )
            yield Gap("history", text, blocks=not found.any())
    if (
        needs.months
        and priced.any()
        and prices.last_rows(lines.index, needs.since + _HOLIDAY_DAYS)["close"].isna().all()
    ):
        text = f"Its rules read {counted(needs.months, 'month')} of prices, from {needs.since}."
        yield Gap("history", f"{text} No member's closes go back so far.")


def _gics(lines: pd.DataFrame) -> Iterator[Gap]:
    """For an index that fails: a rule that needs a code names only the first security without one."""
    digits = lines["gics"].str.len()
    for short, what in (
        (digits == 0, "No GICS code"),
        (digits.between(1, _GICS_DIGITS - 1), "Only part of a GICS code"),
    ):
        if short.any():
            names = listing(lines["ticker"][short], most=3)
            yield Gap("field", f"{what} for {short.sum():,} of {counted(len(lines), 'member')}: {names}.", blocks=False)


def _fx(definition: Definition, market: Market, event: Event, lines: pd.DataFrame) -> Iterator[Gap]:
    rates = market.as_of("fx", event.reference_date, required=False)
    used = {definition.currency, *lines["currency"].unique()}

    def lacking(target: str) -> set[str]:
        fixing = "sydney" if target in definition.sydney_fixing else "london"
        return {target, *used} - {"USD", *rates["currency"][rates["fixing"] == fixing]}

    absent = lacking(definition.currency) if len(used) > 1 else set()
    if absent:
        rate = "Sydney FX rate" if definition.currency in definition.sydney_fixing else "FX rate"
        yield Gap("fx", f"No {rate} for {listing(sorted(absent), 'or', most=8)} by {event.reference_date}.")
    if others := [name for name in definition.currencies[1:] if lacking(name) - absent]:
        yield Gap("fx", f"No FX rates for its levels in {listing(others)}.", blocks=False)
