"""An index's back-tests, and starting one."""

from typing import Any

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.names import dataset_name
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.backtest_data import data_changes, requests
from indexapp.indices.backtests import request_backtest
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.forms import BacktestForm
from indexapp.indices.models import Backtest, BacktestResult
from indexapp.indices.track import Track, backtest_result
from indexapp.indices.views import history

BACKTESTS = Table(
    "back-tests",
    ("back-test", "back-tests"),
    (
        Column(
            "id", "Back-test", "No. {}".format, link=lambda row: reverse("backtest", args=[row["index_id"], row["id"]])
        ),
        Column("job__status", "Status", cells.badge, below="job__error", search=True, wide=True),
        Column("result__first_day", "From"),
        Column("result__last_day", "To"),
        Column("requested_by__username", "Asked for by", search=True),
        Column("created_at", "Asked (UTC)", cells.moment),
        Column("data", "Its data", cells.words, below="causes", search=True, wide=True),
    ),
    sort="-id",
    also=("index_id",),
)
_EVENTS = (
    Column("effective_date", "Effective", search=True),
    Column("basis", "Basis", cells.badge),
    Column("kind", "Event", cells.words),
    Column("constituents", "Constituents", cells.count, numeric=True),
    Column("additions", "Additions", cells.count, numeric=True),
    Column("deletions", "Deletions", cells.count, numeric=True),
    Column("turnover", "Turnover", cells.percent, numeric=True),
    Column("warnings", "Warnings", search=True, wide=True),
    Column("result_hash", "Result", export_only=True),
)
_COVERAGE = (
    Column("effective_date", "Rebalance", search=True),
    Column("dataset", "Dataset", dataset_name, search=True),
    Column("parent_count", "In the parent", cells.count, numeric=True),
    Column("known_count", "Covered as known then", cells.count, numeric=True),
    Column("known_weight", "Their weight", cells.percent, numeric=True),
    Column("assumed_count", "Covered after the assumption", cells.count, numeric=True),
    Column("assumed_weight", "Their weight", cells.percent, numeric=True),
    Column("basis", "Basis", export_only=True),
)


@committee_only
def backtests(request: HttpRequest, index_id: str) -> HttpResponse:
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    form = BacktestForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(request_backtest(user, index_id, **form.cleaned_data))
        except (InvalidInput, Refused) as error:
            form.add_error(None, str(error))
    context = {"index": definition, "form": form}
    asked = requests().filter(index_id=index_id).select_related("requested_by")
    rows = pd.DataFrame(map(_row, asked), columns=BACKTESTS.keys)
    return render_table(request, "indices/backtests.html", context, BACKTESTS, rows)


def _row(backtest: Backtest) -> dict[str, Any]:
    result, changes = getattr(backtest, "result", None), data_changes(backtest)
    return {
        "id": backtest.pk,
        "index_id": backtest.index_id,
        "job__status": backtest.job.status,
        "job__error": backtest.job.error,
        "result__first_day": result and result.first_day,
        "result__last_day": result and result.last_day,
        "requested_by__username": backtest.requested_by and backtest.requested_by.username,
        "created_at": backtest.created_at,
        "data": changes.state if result else None,
        "causes": " ".join(changes.causes[:3]),
    }


def _context(request: HttpRequest, index_id: str, result: BacktestResult) -> dict[str, Any]:
    definition = visible_definition(signed_in(request), index_id)
    track = Track.of_backtest(definition, result, definition.currency)
    return {"index": definition, "backtest_id": result.pk, "notes": result.notes, "track": track}


@committee_only
def backtest(request: HttpRequest, index_id: str, pk: int) -> HttpResponse:
    asked = get_object_or_404(Backtest.objects.select_related("job"), pk=pk, index_id=index_id)
    if BacktestResult.objects.filter(backtest=asked).exists():
        return history.overview(request, index_id, pk)
    context = {"index": visible_definition(signed_in(request), index_id), "job": asked.job}
    return render(request, "indices/backtest_waiting.html", context)


@committee_only
def events(request: HttpRequest, index_id: str, pk: int) -> HttpResponse:
    result = backtest_result(index_id, pk)
    rows, context = pd.DataFrame(result.events), _context(request, index_id, result)
    rows = rows.assign(basis=context["track"].backtest_basis, warnings=rows["warnings"].map("\n".join))
    name, filters = f"{index_id}_backtest_{pk}_rebalances", (Filter("kind", "Event", cells.words),)
    table = Table(name, ("rebalance", "rebalances"), _EVENTS, "-effective_date", filters)
    return render_table(request, "indices/backtest_events.html", context, table, rows)


@committee_only
def coverage(request: HttpRequest, index_id: str, pk: int) -> HttpResponse:
    result = backtest_result(index_id, pk)
    rows = pd.DataFrame(result.notes["coverage"], columns=[column.key for column in _COVERAGE])
    name, filters = f"{index_id}_backtest_{pk}_coverage", (Filter("dataset", "Dataset", dataset_name),)
    context = _context(request, index_id, result)
    rows = rows.assign(basis=context["track"].backtest_basis)
    table = Table(name, ("row", "rows"), _COVERAGE, "effective_date", filters)
    return render_table(request, "indices/backtest_coverage.html", context, table, rows)
