"""How a live index stands after a close, for the pages."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
from django.utils import timezone

import methodologies
from indexapp.calendars.endings import note_endings
from indexapp.closes import parents
from indexapp.closes.calculation import Live
from indexapp.closes.coming import coming_actions
from indexapp.core import audit
from indexapp.core.frames import pack
from indexapp.indices import extracts
from indexapp.indices.catalogue import index_name
from indexapp.indices.models import LiveIndex


@dataclass(frozen=True)
class Stop:
    """Why an index goes no further, and from which day if that is known."""

    day: date | None
    reason: str
    can_release: bool = False


def describe(state: LiveIndex, live: Live, last_day: date) -> None:
    if live.history is None or live.history.days[-1] < last_day:
        # Late bad data has cut the calculation short of what is published; the earlier analytics stay.
        return
    history = live.history
    state.last_day, state.warnings = last_day, history.warnings
    try:
        held = history.holdings(last_day, "open")
    except methodologies.LevelError:
        held = history.holdings(last_day)
    traded_on = live.market.securities(last_day)["exchange"][held.index]
    note_endings(live.definition, live.market, traded_on.unique(), timezone.localdate())
    state.required_removals = _required_removals(live, last_day, held)
    state.coming = coming_actions(live.market, held["weight"], last_day, timezone.localdate())
    state.events = extracts.events(history, live.baskets)
    state.composition = pack(extracts.composition(history, live.market))
    if state.parent is None:
        parents.compare(state, live.market)


def _required_removals(live: Live, day: date, held: pd.DataFrame) -> list[dict[str, str]]:
    reasons = methodologies.required_removals(live.definition, live.market, day, held.index)["reason"]
    names = live.market.securities(day)["name"]
    return [{"security_id": each, "name": names[each], "reason": reasons[each]} for each in reasons.index]


def record(state: LiveIndex, inputs: str, stop: Stop | None) -> None:
    """With empty `inputs` the index stays due for a close."""
    stop = stop or Stop(None, "")
    if stop.reason and (stop.day, stop.reason) != (state.stopped_on, state.stop_reason):
        when = f" from {stop.day}" if stop.day else ""
        audit.record(None, "close.held_back", state, f"Held back the {index_name(state.index_id)}{when}. {stop.reason}")
    state.stopped_on, state.stop_reason, state.can_release = stop.day, stop.reason, stop.can_release
    state.checked_at, state.checked_inputs = timezone.now(), inputs
    state.save()
