"""One index's part of a correction, day by day."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from indexapp.accounts.access import committee_only, signed_in
from indexapp.closes.corrections import LevelsPart
from indexapp.closes.models import Correction
from indexapp.core.frames import unpack
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.corrections.views import decide, decision_context
from indexapp.indices.extracts import FIGURES


def _level(key: str, label: str) -> Column:
    return Column(key, label, cells.decimal, numeric=True)


def _basis_points(key: str, label: str) -> Column:
    return Column(key, label, cells.signed, numeric=True)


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


@committee_only
def correction(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(LevelsPart.records().select_related("job"), pk=pk)
    part = LevelsPart(found)
    if request.method == "POST":
        decide(request, [part])
        return redirect(found)
    rows = unpack(found.changes)
    moves = {f"{name}_change": (rows[f"{name}_corrected"] / rows[name] - 1) * 1e4 for name in FIGURES}
    others = Correction.objects.filter(case=found.case, status=Correction.Status.OPEN).exclude(pk=pk).count()
    context = {"correction": found, "case": found.case, "part": part, "others": others}
    context |= decision_context(signed_in(request), [part])
    return render_table(
        request, "closes/correction.html", context, CHANGES, rows.assign(date=rows["date"].dt.date, **moves)
    )
