"""A what-if's rules, its comparison and its history."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from indexapp.accounts.access import committee_only
from indexapp.core import audit
from indexapp.core.frames import unpack
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.marketdata.snapshots import current_imports, loaded_datasets
from indexapp.whatifs import drafts
from indexapp.whatifs.charts import comparison_charts
from indexapp.whatifs.exports import yaml_download
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.services.comparing import has_corrected_rules
from indexapp.whatifs.views.frame import framed
from indexapp.whatifs.wording import Wording, title_of

LINES = Table(
    "what-if-constituents",
    ("security", "securities"),
    (
        Column("name", "Security", search=True, below="security_id"),
        Column("sector", "Sector"),
        Column("change", "Change", cells.badge),
        Column("base", "Base", cells.weight, numeric=True),
        Column("whatif", "What-if", cells.weight, numeric=True),
        Column("difference", "Difference", cells.weight_change, numeric=True),
        Column("reason", "Reason", search=True, wide=True),
    ),
    sort="difference",
    filters=(Filter("change", "Change", cells.words), Filter("sector", "Sector")),
)
_PERCENT = (cells.percent, cells.signed_percent)
_FIGURES: dict[str, tuple[str, Callable[[float], str], Callable[[float], str]]] = {
    "constituents": ("Constituents", cells.count, lambda value: cells.signed(value, 0)),
    "largest_weight": ("Largest weight", *_PERCENT),
    "esg_score": ("ESG score at the last event", cells.decimal, cells.signed),
    "turnover": ("Turnover in all, one-way", *_PERCENT),
    "turnover_a_year": ("Turnover a year", *_PERCENT),
    "total_return": ("Total return", *_PERCENT),
    "return_a_year": ("Return a year", *_PERCENT),
    "risk": ("Risk, annualised", *_PERCENT),
    "drawdown": ("Deepest drawdown", *_PERCENT),
    "tracking_error": ("Tracking error against the parent, realised", *_PERCENT),
    "predicted_tracking_error": ("Tracking error against the parent, predicted at the last event", *_PERCENT),
}


@committee_only
def rules(request: HttpRequest, pk: int) -> HttpResponse:
    whatif, context = framed(request, pk)
    version, origin = whatif.definition.versions[-1], context["against_base"].origin
    differences, words = drafts.differences(origin, whatif.definition), Wording(whatif.definition)
    if whatif.is_new_index:
        differences = []
    marks = {each.id: "changed" if each.parameter else each.change for each in differences if each.part != "name"}
    loaded = loaded_datasets()
    context |= {
        "differences": differences,
        "rules": [(each, title_of(each), words.sentence(each), marks.get(each.id)) for each in version.rules],
        "schedule": [(each, title_of(each), words.sentence(each), marks.get(each.id)) for each in version.schedule],
        "missing": [name for name in version.datasets() if name not in loaded],
    }
    context["removable"] = [*context["rules"][1:], *context["schedule"]]
    return render(request, "whatifs/rules.html", context)


@committee_only
def comparison(request: HttpRequest, pk: int) -> HttpResponse:
    _, context = framed(request, pk)
    if (found := context["comparison"]) and found.figures:
        context |= {
            "found": found.figures,
            "rows": list(_figure_rows(found.figures)),
            "charts": comparison_charts(found.figures, unpack(found.levels), unpack(found.lines)),
            "new_data": found.import_ids != current_imports(),
            "new_rules": has_corrected_rules(found),
        }
    return render(request, "whatifs/comparison.html", context)


def _figure_rows(found: dict[str, Any]) -> Iterator[tuple[str, ...]]:
    for key, (label, show, show_difference) in _FIGURES.items():
        base, whatif = (found["base"] or {}).get(key), found["whatif"][key]
        if base is not None or whatif is not None:
            difference = "" if base is None or whatif is None else show_difference(whatif - base)
            yield label, *("" if value is None else show(value) for value in (base, whatif)), difference


@committee_only
def constituents(request: HttpRequest, pk: int) -> HttpResponse:
    _, context = framed(request, pk)
    if not (found := context["comparison"]) or not found.figures:
        return redirect("whatif-comparison", pk)
    return render_table(request, "whatifs/constituents.html", context, LINES, unpack(found.lines))


@committee_only
def history(request: HttpRequest, pk: int) -> HttpResponse:
    whatif, context = framed(request, pk)
    return render(request, "whatifs/history.html", context | {"events": audit.history(whatif).reverse()})


@committee_only
def export(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    if "proposal" in request.GET:
        if whatif.proposed is None:
            raise Http404("This what-if has no proposal.")
        return yaml_download(whatif.proposed, whatif.proposed.id)
    return yaml_download(whatif.definition, f"what-if-{pk}")
