"""The state of every live index, and the corrections that wait for a decision."""

import pandas as pd
from django import forms
from django.db.models import Min, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.closes import corrections, daily
from indexapp.closes.models import Correction
from indexapp.core.fields import DateField
from indexapp.core.forms import CorrectionForm
from indexapp.core.frames import unpack
from indexapp.core.models import Job
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.catalogue import all_definitions, index_name
from indexapp.indices.models import DailyClose, LiveIndex
from indexapp.marketdata.models import Import
from indexapp.marketdata.snapshots import price_span
from indexapp.rebalances.models import Rebalance


def _level(key: str, label: str) -> Column:
    return Column(key, label, cells.decimal, numeric=True)


def _basis_points(key: str, label: str) -> Column:
    return Column(key, label, cells.signed, numeric=True)


LIVE_INDICES = Table(
    "live-indices",
    ("live index", "live indices"),
    (
        Column("name", "Index", search=True, link=lambda row: reverse("index", args=[row["index_id"]])),
        Column("state", "State", cells.badge),
        Column("last_day", "Last close"),
        Column("currency", "Currency"),
        _level("pr", "Price return"),
        _level("tr", "Total return"),
        Column("warnings", "Warnings", wide=True),
    ),
    sort="name",
    filters=(Filter("state", "State", cells.words),),
    also=("index_id",),
)
CORRECTIONS = Table(
    "corrections",
    ("correction", "corrections"),
    (
        Column("id", "Correction", "No. {}".format, link=lambda row: reverse("correction", args=[row["id"]])),
        Column("index_id", "Index", index_name, search=True),
        Column("status", "Status", cells.badge),
        Column("first_day", "From"),
        Column("last_day", "To"),
        Column("days", "Days", cells.count, numeric=True),
        Column("largest", "Largest change", lambda change: f"{cells.decimal(change * 1e4)} bp", numeric=True),
        Column("decided_by__username", "Decided by", below="reason", search=True),
    ),
    sort="-id",
    filters=(Filter("status", "Status", cells.words),),
)
CHANGES = Table(
    "correction",
    ("level", "levels"),
    (
        Column("date", "Date", search=True),
        Column("currency", "Currency"),
        _level("pr", "Price return"),
        _level("pr_corrected", "Corrected"),
        _basis_points("pr_change", "Change, bp"),
        _level("tr", "Total return"),
        _level("tr_corrected", "Corrected"),
        _basis_points("tr_change", "Change, bp"),
        _basis_points("ntr_change", "Net total return, bp"),
        _basis_points("divisor_change", "Divisor, bp"),
    ),
    sort="date",
    filters=(Filter("currency", "Currency"),),
    also=("ntr", "ntr_corrected", "divisor", "divisor_corrected"),
)


class ReleaseForm(forms.Form):
    index_id = forms.CharField()
    day = DateField()
    failed_check = forms.CharField()
    reason = forms.CharField()


@committee_only
def overview(request: HttpRequest) -> HttpResponse:
    latest = DailyClose.objects.filter(index_id=OuterRef("index_id")).order_by("-date", "-revision")
    states = LiveIndex.objects.defer("parent", "composition", "events").annotate(
        levels=Subquery(latest.values("levels")[:1])
    )
    rows, currencies = [], {definition.id: definition.currency for definition in all_definitions()}
    for state in states:
        currency = currencies.get(state.index_id, "")
        figures = (state.levels or {}).get(currency, {})
        word = "held" if state.stop_reason else "live" if state.last_day else "waiting"
        named = {"index_id": state.index_id, "name": index_name(state.index_id), "currency": currency, "state": word}
        rows.append(
            {
                **named,
                **figures,
                "last_day": state.last_day,
                "warnings": "\n".join([*state.warnings, *state.parent_warnings][:3]),
            }
        )
    context = {
        "held": [(state, index_name(state.index_id)) for state in states if state.stop_reason],
        "open_corrections": Correction.objects.filter(status=Correction.Status.OPEN).defer("changes"),
        "job": Job.objects.filter(kind=daily.CLOSE_JOB).defer("log").order_by("pk").last(),
        "prices": price_span(),
    }
    return render_table(
        request, "closes/overview.html", context, LIVE_INDICES, pd.DataFrame(rows, columns=LIVE_INDICES.keys)
    )


@require_POST
@committee_only
def run(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        daily.queue_close(signed_in(request))
    return redirect("close")


@require_POST
@committee_only
def release(request: HttpRequest) -> HttpResponse:
    with reporting(request, "Released. The close is running again."):
        daily.release(signed_in(request), **cleaned(ReleaseForm(request.POST)))
    return redirect("close")


@committee_only
def correction_list(request: HttpRequest) -> HttpResponse:
    return render_table(request, "closes/corrections.html", {}, CORRECTIONS, Correction.objects.all())


@committee_only
def correction(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Correction, pk=pk)
    if request.method == "POST":
        with reporting(request, "Your decision is recorded."):
            sent = cleaned(CorrectionForm(request.POST))
            corrections.decide(signed_in(request), found, sent["reason"], restate=sent["decision"] == "restate")
        return redirect(found)
    rows = unpack(found.changes)
    moves = {
        f"{name}_change": (rows[f"{name}_corrected"] / rows[name] - 1) * 1e4 for name in ("pr", "tr", "ntr", "divisor")
    }
    first = DailyClose.objects.filter(index_id=found.index_id, date=found.first_day, published_at__lte=found.found_at)
    then = first.aggregate(at=Min("published_at"), last_import=Min("last_import_id"))
    context = {
        "correction": found,
        "name": index_name(found.index_id),
        "imports": Import.objects.filter(pk__in=found.import_ids, pk__gt=then["last_import"] or 0).order_by("-pk")[:5],
        "rebalances": Rebalance.objects.filter(
            run__in=found.run_ids, effective_date__lte=found.last_day, published_at__gte=then["at"] or found.found_at
        ),
    }
    return render_table(
        request, "closes/correction.html", context, CHANGES, rows.assign(date=rows["date"].dt.date, **moves)
    )
