"""What data there is, how fresh it is, and what each index lacks."""

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.catalogue import index_name
from indexapp.marketdata.models import INTRADAY
from indexapp.quality.models import Finding, Survey
from indexapp.quality.standing import DatasetStanding, behind, dataset_standings
from indexapp.quality.surveying import queue_survey
from methodologies import volatility_definition, volatility_ids
from methodologies.data import DATASETS
from methodologies.phrases import listing

READINESS = Table(
    "readiness",
    ("index", "indices"),
    (
        Column("name", "Index", search=True, link=lambda row: row["address"], below="id"),
        Column("state", "State", cells.badge),
        Column("event", "Reconstitution", lambda day: day.replace("-", "\N{NON-BREAKING HYPHEN}")),
        Column("missing", "What is missing", search=True, wide=True, below="remarks"),
    ),
    sort="state",
    filters=(Filter("state", "State", cells.words),),
    also=("address",),
)


def _indices(survey: Survey | None, loaded: list[DatasetStanding]) -> pd.DataFrame:
    rows = []
    for index_id, found in survey.indices.items() if survey else ():
        missing, remarks = (" ".join(g["text"] for g in found["gaps"] if g["blocks"] is b) for b in (True, False))
        rows.append(
            (index_id, index_name(index_id), reverse("index", args=[index_id]), found["event"], missing, remarks)
        )
    absent = [name for name in INTRADAY if name not in {dataset.name for dataset in loaded}]
    for index_id in volatility_ids() if survey or loaded else ():
        missing = f"No {listing(absent, 'or')} dataset." if absent else ""
        rows.append(
            (index_id, volatility_definition(index_id).name, reverse("index", args=[index_id]), None, missing, "")
        )
    frame = pd.DataFrame(rows, columns=["id", "name", "address", "event", "missing", "remarks"]).sort_values("name")
    return frame.assign(state=["waiting" if text else "ready" for text in frame["missing"]])


@committee_only
def datasets(request: HttpRequest) -> HttpResponse:
    survey, loaded = Survey.objects.defer("datasets", "import_ids").first(), dataset_standings()
    waiting, indices = Finding.objects.holding().filter(checked_at=None), _indices(survey, loaded)
    context = {
        "survey": survey,
        "behind": behind(),
        "datasets": loaded,
        "absent": [name for name in DATASETS if name not in {dataset.name for dataset in loaded}],
        "late": [dataset for dataset in loaded if dataset.days_late],
        "warnings": waiting.filter(severity="warning").count(),
        "notes": waiting.filter(severity="note").count(),
        "ready": int((indices["state"] == "ready").sum()),
        "indices": len(indices),
    }
    return render(request, "quality/datasets.html", context)


@committee_only
def readiness(request: HttpRequest) -> HttpResponse:
    survey = Survey.objects.defer("datasets", "import_ids").first()
    rows = _indices(survey, dataset_standings())
    return render_table(request, "quality/readiness.html", {"survey": survey, "behind": behind()}, READINESS, rows)


@require_POST
@committee_only
def run_checks(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        queue_survey(signed_in(request))
    return redirect("datasets")
