"""The close as rows: one for each index and day, from what was published and what the gate said."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import DateField, F, OuterRef, Subquery, Value
from django.urls import reverse

from indexapp.closes.gate import Outcome, Report
from indexapp.closes.models import DayReport, Hold
from indexapp.core.tables import cells
from indexapp.indices.catalogue import all_definitions, index_name
from indexapp.indices.models import DailyClose, LiveIndex
from indexapp.indices.published import closes
from methodologies import Definition

_NO_REPORT = "Not recorded"


@dataclass(frozen=True)
class Trouble:
    """What keeps one or more indices from clients, from `day` if that is known."""

    index_ids: list[str]
    day: date | None
    reason: str

    @property
    def address(self) -> str:
        return (
            reverse("close-day", args=[self.index_ids[0], self.day])
            if self.day
            else reverse("close-index", args=self.index_ids[:1])
        )

    @property
    def names(self) -> list[str]:
        return list(map(index_name, self.index_ids))


def open_holds() -> dict[str, Hold]:
    return {hold.index_id: hold for hold in Hold.objects.filter(status=Hold.Status.OPEN).order_by("index_id")}


def troubles(states: Iterable[LiveIndex], holds: dict[str, Hold]) -> list[Trouble]:
    """Indices that the same causes hold, or the same words stop, are one entry."""
    found: dict[object, Trouble] = {}
    for state in states:
        if state.stop_reason:
            hold = holds.get(state.index_id)
            key = (state.stopped_on, tuple(hold.causes) if hold else state.stop_reason)
            entry = found.setdefault(key, Trouble([], state.stopped_on, state.stop_reason))
            entry.index_ids.append(state.index_id)
    return list(found.values())


def live_states(day: date | None = None) -> list[LiveIndex]:
    """Each with the `levels` and `report` of that day, or of its last."""
    states = LiveIndex.objects.defer("parent", "composition", "events", "import_ids", "run_ids")
    states = states.annotate(day=Value(day, DateField()) if day else F("last_day"))
    own = {"index_id": OuterRef("index_id"), "date": OuterRef("day")}
    return list(
        states.annotate(
            levels=Subquery(DailyClose.objects.filter(**own).order_by("-revision").values("levels")[:1]),
            report=Subquery(DayReport.objects.filter(**own).values("report")[:1]),
        ).order_by("index_id")
    )


def index_rows(states: Iterable[Any], holds: dict[str, Hold], day: date | None) -> list[dict[str, Any]]:
    """With no day, a held index shows the day that is held, and any other its last."""
    rows, currencies = [], {definition.id: definition.currency for definition in all_definitions()}
    for state in states:
        currency, hold = currencies.get(state.index_id, ""), holds.get(state.index_id)
        is_held = bool(state.stop_reason) and (day is None or day >= (state.stopped_on or state.last_day or day))
        if is_held and not (day and state.levels):
            shown = day or state.stopped_on
            report = hold.report if hold and hold.date == shown else None
            row = day_row(shown, "held", None, report) | {"notes": state.stop_reason}
        elif state.levels is not None:
            row = day_row(
                state.day, "published" if state.levels else "retracted", state.levels.get(currency), state.report
            )
            notes = [*state.waiting_reissues, *state.warnings, *state.parent_warnings]
            row["notes"] = "" if day else "\n".join(notes[:2])
        else:
            row = day_row(
                day, "waiting" if not (day and state.last_day) or day > state.last_day else "no close", None, None
            )
        named = {"index_id": state.index_id, "name": index_name(state.index_id), "currency": currency}
        rows.append(row | named | {"last_day": state.last_day})
    return rows


def day_rows(definition: Definition, state: LiveIndex | None, hold: Hold | None, first: date) -> list[dict[str, Any]]:
    reports = dict(DayReport.objects.filter(index_id=definition.id, date__gte=first).values_list("date", "report"))
    rows = {
        day: day_row(day, "published" if levels else "retracted", levels.get(definition.currency), reports.get(day))
        for day, levels in closes(definition.id).filter(date__gte=first).values_list("date", "levels")
    }
    if state and (day := state.stopped_on) and day >= first and (day not in rows or rows[day]["state"] == "retracted"):
        rows[day] = day_row(day, "held", None, hold.report if hold else None) | {"notes": state.stop_reason}
    return [row | {"index_id": definition.id} for row in rows.values()]


def day_row(
    day: date | None, state: str, levels: dict[str, float] | None, record: dict[str, Any] | None
) -> dict[str, Any]:
    row: dict[str, Any] = {"day": day, "state": state, "checks": _NO_REPORT if levels else "", **(levels or {})}
    if record is None:
        return row
    report = Report.recorded(record)
    return (
        {"pr": report.level, "tr": report.total_level}
        | row
        | {
            "move": report.move,
            "gap": None if report.gap is None else report.gap * 1e4,
            "mover": next((f"{each['name']} {cells.signed_percent(each['move'], 1)}" for each in report.movers), ""),
            "contributor": next(
                (f"{each['name']} {cells.signed(each['contribution'] * 1e4, 1)} bp" for each in report.contributors), ""
            ),
            "checks": tally(report),
        }
    )


def tally(report: Report) -> str:
    """Each check by its gravest outcome."""
    gravest = {result.check: result.outcome for result in reversed(report.results)}
    counts = Counter(gravest.values())
    return ", ".join(f"{counts[each]} {each.replace('_', ' ')}" for each in Outcome if counts[each])
