"""The close board: every live index on one day, and one index's days."""

from datetime import date, timedelta

import pandas as pd
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.calendars.endings import endings
from indexapp.closes import board, daily
from indexapp.closes.models import Hold
from indexapp.core.forms import DayForm
from indexapp.core.models import Job
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.core.tables.definition import Row
from indexapp.corrections.parts import by_case, parts
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.snapshots import price_span

_DAYS_LISTED = timedelta(366)


def _day_address(row: Row) -> str:
    return reverse("close-day", args=[row["index_id"], row["day"]]) if row["day"] else _index_address(row)


def _index_address(row: Row) -> str:
    return reverse("close-index", args=[row["index_id"]])


_DAY_COLUMNS = (
    Column("day", "Day", search=True, link=_day_address),
    Column("state", "State", cells.badge, link=_day_address),
    Column("pr", "Level", cells.decimal, numeric=True),
    Column("move", "Return", cells.signed_percent, numeric=True),
    Column("gap", "Gap to parent, bp", lambda gap: cells.signed(gap, 1), numeric=True),
    Column("mover", "Largest mover", search=True),
    Column("contributor", "Largest contributor", search=True),
    Column("checks", "Checks", search=True, link=_day_address),
    Column("tr", "Total return", export_only=True),
)
_STATE = (Filter("state", "State", cells.words),)
LIVE_INDICES = Table(
    "live-indices",
    ("live index", "live indices"),
    (
        Column("name", "Index", search=True, link=_index_address),
        *_DAY_COLUMNS,
        *(Column(key, key, export_only=True) for key in ("currency", "last_day", "notes")),
    ),
    sort="name",
    filters=_STATE,
    also=("index_id",),
)
DAYS = Table("daily-checks", ("day", "days"), _DAY_COLUMNS, sort="-day", filters=_STATE, also=("index_id",))


def _asked_day(request: HttpRequest) -> date | None:
    form = DayForm(request.GET)
    if not form.is_valid():
        messages.error(request, "That is not a date, so the latest is shown.")
    day: date | None = form.cleaned_data.get("date")
    return day


@committee_only
def overview(request: HttpRequest) -> HttpResponse:
    day = _asked_day(request)
    states, holds = board.live_states(day), board.open_holds()
    context = {
        "day": day,
        "kept": {"date": str(day)} if day else {},
        "troubles": board.troubles(states, holds),
        "cases": by_case(parts(brief=True, status="open")).items(),
        "endings": endings(),
        "job": Job.objects.filter(kind=daily.CLOSE_JOB).defer("log").order_by("pk").last(),
        "prices": price_span(),
    }
    rows = pd.DataFrame(board.index_rows(states, holds, day), columns=LIVE_INDICES.keys)
    return render_table(request, "closes/overview.html", context, LIVE_INDICES, rows)


@committee_only
def index_days(request: HttpRequest, index_id: str) -> HttpResponse:
    """A year at a time, back from the day that is asked for."""
    definition, day = visible_definition(signed_in(request), index_id), _asked_day(request)
    state = LiveIndex.objects.defer("parent", "composition", "events").filter(index_id=index_id).first()
    hold = Hold.objects.filter(index_id=index_id, status=Hold.Status.OPEN).first()
    first = max(day or (state and state.last_day) or timezone.localdate(), date.min + _DAYS_LISTED) - _DAYS_LISTED
    rows = [row for row in board.day_rows(definition, state, hold, first) if day is None or row["day"] <= day]
    context = {"index": definition, "live": state, "day": day, "kept": {"date": str(day)} if day else {}}
    return render_table(request, "closes/days.html", context, DAYS, pd.DataFrame(rows, columns=DAYS.keys))


@require_POST
@committee_only
def run(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        daily.queue_close(signed_in(request))
    return redirect("close")
