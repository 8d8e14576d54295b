"""What data there is, how fresh it is, and what each index lacks."""

import re
from typing import Any

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.names import dataset_name, universe_name, with_names
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.catalogue import index_name
from indexapp.marketdata.models import INTRADAY
from indexapp.marketdata.snapshots import unreadable_datasets
from indexapp.quality.dataset_status import DatasetStatus, behind, dataset_statuses
from indexapp.quality.models import Finding, Survey
from indexapp.quality.survey_job import queue_survey
from methodologies import volatility_definition, volatility_ids
from methodologies.host import datasets_of, listing

_LIST_ID = re.compile(r"[\w-]+")

READINESS = Table(
    "readiness",
    ("index", "indices"),
    (
        Column("name", "Index", search=True, link=lambda row: row["address"]),
        Column("id", "Id", search=True, export_only=True),
        Column("state", "State", cells.badge),
        Column("event", "Reconstitution", lambda day: day.replace("-", "\N{NON-BREAKING HYPHEN}")),
        Column("described", "What is missing", search=True, wide=True, below="remarks"),
        Column("missing", "As the engine words it", search=True, export_only=True),
    ),
    sort="state",
    filters=(Filter("state", "State", cells.words),),
    also=("address",),
)


def _described(gap: dict[str, Any]) -> str:
    """A list keeps its id beside its name, because a file of memberships must give the id."""
    if gap["kind"] == "dataset":
        return with_names(gap["text"], {name: dataset_name(name) for name in datasets_of()})
    if gap["kind"] == "universe":
        return _LIST_ID.sub(lambda found: _list_name(found[0]), gap["text"])
    return str(gap["text"])


def _list_name(word: str) -> str:
    return word if (name := universe_name(word)) == word else f"{name} ({word})"


def _row(index_id: str, name: str, event: str | None, gaps: list[dict[str, Any]]) -> dict[str, Any]:
    blocking = [gap for gap in gaps if gap["blocks"]]
    return {
        "id": index_id,
        "name": name,
        "address": reverse("index", args=[index_id]),
        "event": event,
        "state": "waiting" if blocking else "ready",
        "missing": " ".join(gap["text"] for gap in blocking),
        "described": " ".join(map(_described, blocking)),
        "remarks": " ".join(_described(gap) for gap in gaps if not gap["blocks"]),
    }


def _indices(survey: Survey | None, loaded: list[DatasetStatus]) -> pd.DataFrame:
    surveyed = survey.indices.items() if survey else ()
    rows = [_row(index_id, index_name(index_id), found["event"], found["gaps"]) for index_id, found in surveyed]
    absent = [name for name in INTRADAY if name not in {dataset.name for dataset in loaded}]
    gaps = [{"kind": "dataset", "text": f"No {listing(absent, 'or')} dataset.", "blocks": True}] if absent else []
    if survey or loaded:
        rows += [_row(index_id, volatility_definition(index_id).name, None, gaps) for index_id in volatility_ids()]
    return pd.DataFrame(rows, columns=READINESS.keys).sort_values("name")


@committee_only
def datasets(request: HttpRequest) -> HttpResponse:
    survey, loaded = Survey.objects.defer("datasets", "import_ids").first(), dataset_statuses()
    waiting, indices = Finding.objects.holding().filter(checked_at=None), _indices(survey, loaded)
    unreadable = unreadable_datasets()
    loaded = [dataset for dataset in loaded if dataset.name not in unreadable]
    stored = {*unreadable, *(dataset.name for dataset in loaded)}
    context = {
        "survey": survey,
        "behind": behind(),
        "datasets": loaded,
        "unreadable": list(unreadable.values()),
        "absent": [dataset.title for name, dataset in datasets_of().items() if name not in stored],
        "late": [dataset for dataset in loaded if dataset.days_late],
        "used": sum(dataset.used for dataset in loaded),
        "warnings": waiting.filter(severity="warning").count(),
        "notes": waiting.filter(severity="note").count(),
        "ready": int((indices["state"] == "ready").sum()),
        "indices": len(indices),
    }
    return render(request, "quality/datasets.html", context)


@committee_only
def readiness(request: HttpRequest) -> HttpResponse:
    survey = Survey.objects.defer("datasets", "import_ids").first()
    rows = _indices(survey, dataset_statuses())
    return render_table(request, "quality/readiness.html", {"survey": survey, "behind": behind()}, READINESS, rows)


@require_POST
@committee_only
def run_checks(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        queue_survey(signed_in(request))
    return redirect("datasets")
