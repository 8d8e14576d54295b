"""What the close would make of a market that is not stored, such as the one that an upload would leave."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pandas as pd
from django.utils import timezone

from indexapp.closes.calculation import Live, calculate_on
from indexapp.closes.daily import live_index_ids
from indexapp.closes.differences import changed_days
from indexapp.closes.gate import Check, Gate, Noted
from indexapp.closes.gate.findings import KINDS
from indexapp.closes.gating import carried_from, gate_of, noted
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import last_published_day, published_levels
from indexapp.marketdata.snapshots import last_priced_day
from indexapp.quality.models import Finding
from indexapp.rebalances.inputs import standing_run_ids
from methodologies import LevelError, Market, MethodologyError
from methodologies.host import quality

_LEVELS = {"pr": "price return", "tr": "total return", "ntr": "net total return"}


@dataclass(frozen=True)
class WouldHold:
    """`sentences` say what would hold the index from `day`, and are empty if only published days would change."""

    index_id: str
    index_name: str
    day: date | None
    sentences: list[str]
    changed_days: list[date]
    """The published days that would need a correction."""
    by_how_much: str = ""


def would_hold(market: Market) -> list[WouldHold]:
    """For each live index that would be held or corrected. It writes nothing. A daily signature is no news here."""
    findings, found = findings_in(market), []
    until = last_priced_day(market, timezone.localdate()) or date.min
    for index_id in live_index_ids():
        try:
            live = calculate_on(market, definition_of(index_id), standing_run_ids(index_id), until)
            outcome = _tried(live, findings)
        except MethodologyError as error:
            outcome = WouldHold(index_id, index_name(index_id), None, [str(error)], [])
        if outcome.sentences or outcome.changed_days:
            found.append(outcome)
    return found


def findings_in(market: Market) -> list[Noted]:
    """A stored finding that is marked as checked keeps its mark."""
    rows = Finding.objects.holding().filter(checked_at__isnull=False, date__isnull=False).select_related("checked_by")
    marked = {row.key: row for row in rows}
    return [
        replace(noted(marked[each.key]), until=each.until) if each.key in marked else Noted.of(each)
        for each in quality.check_market(market)
        if each.kind in KINDS and each.date
    ]


def _tried(live: Live, findings: list[Noted]) -> WouldHold:
    index_id = live.definition.id
    last = last_published_day(index_id)
    day, sentences = (live.error.day, [str(live.error)]) if live.error else (None, [])
    if live.history is not None:
        caught_up_to = LiveIndex.objects.filter(index_id=index_id).values_list("caught_up_to", flat=True).first()
        days = [each for each in live.history.days if last is None or each > last]
        day, sentences = _first_held(
            replace(gate_of(live, findings, caught_up_to), carried=carried_from(index_id, last)), days
        ) or (day, sentences)
    changed = changed_days(live) if last else []
    return WouldHold(index_id, live.definition.name, day, sentences, changed, _largest_change(live, changed))


def _largest_change(live: Live, days: list[date]) -> str:
    """A sentence on the published level that would move most, if any can be calculated."""
    if not days or live.history is None:
        return ""
    published, levels = (
        rows.astype({"date": "datetime64[s]"}).set_index(["date", "currency"])[list(_LEVELS)].stack()
        for rows in (published_levels(live.definition.id), live.history.levels)
    )
    moves = (levels / published - 1).dropna()
    moves = moves[moves.index.get_level_values("date").isin(pd.DatetimeIndex(days))]
    if not moves.round(12).any():
        return ""
    at: Any = moves.abs().round(12).idxmax()
    return (
        f"The largest change is {moves[at] * 100:+.3g}%: the {_LEVELS[at[2]]} level of {at[0]:%Y-%m-%d} in {at[1]} "
        f"would be {levels[at]:,.2f}, not {published[at]:,.2f}."
    )


def _first_held(gate: Gate, days: list[date]) -> tuple[date, list[str]] | None:
    assert gate.live.history is not None
    try:
        for day in [*days, None]:
            report = gate.assess(day) if day else gate.next_open(gate.live.history.days[-1])
            if sentences := [each.text for each in report.failures if each.check is not Check.EVERY_DAY]:
                return report.day, sentences
    except LevelError as error:
        return error.day, [str(error)]
    return None
