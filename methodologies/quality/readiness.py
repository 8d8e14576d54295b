"""What an index still lacks before its latest reconstitution can be calculated."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.market import Market
from methodologies.definitions.loader import catalogue_definition
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import timetable_of
from methodologies.errors import DataError
from methodologies.phrases import counted, listing
from methodologies.quality.needs import Needs, needs_of
from methodologies.schedule.events import Event

_HOLIDAY_DAYS = timedelta(7)


@dataclass(frozen=True)
class Gap:
    """`kind` is `dataset`, `universe`, `fx`, `history` or `component`. Unless it `blocks`, the index can run."""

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
    """For the last reconstitution by `day`. It finds what is absent; a calculation may refuse what is there."""
    event = timetable_of(definition).latest(day, full=True)
    needs = needs_of(definition, event)
    gaps = [*_datasets(needs, market, event), *_universes(needs, market, event)]
    members, unreadable = _members(needs, market, event) if market.has("securities") else ([], [])
    gaps += unreadable
    if market.has("prices") and members:
        lines = market.securities(event.reference_date).loc[members]
        gaps += [*_history(needs, market, event, lines), *_fx(definition, market, event, lines)]
    upstream = map(catalogue_definition, needs.indices)
    if waiting := [other.name for other in upstream if not _is_ready(other, market, day)]:
        gaps.append(Gap("component", f"It rests on {listing(waiting)}, which cannot run yet."))
    return Readiness(event, tuple(gaps))


def _is_ready(catalogued: Definition, market: Market, day: date) -> bool:
    return market.remember(("ready", catalogued.id, day), lambda: readiness(catalogued, market, day).ready)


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
            names = listing(lines.index[~found], most=3)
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
