"""The list of indices, and an index's rules in plain sentences."""

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.tables import Column, Filter, Table, render_table
from indexapp.indices.catalogue import visible_definition, visible_definitions
from indexapp.marketdata.snapshots import loaded_datasets

INDICES = Table(
    "indices",
    ("index", "indices"),
    (
        Column("name", "Index", search=True, below="id", link=lambda row: reverse("index", args=[row["id"]])),
        Column("family", "Family", str.upper),
        Column("parent", "Parent", search=True),
        Column("currencies", "Currencies"),
        Column("missing", "Missing data", wide=True),
    ),
    sort="name",
    filters=(Filter("family", "Family", str.upper),),
)


@committee_only
def indices(request: HttpRequest) -> HttpResponse:
    loaded = loaded_datasets()
    rows = [
        {
            "id": definition.id,
            "name": definition.name,
            "family": definition.family,
            "parent": definition.parent,
            "currencies": ", ".join(definition.currencies),
            "missing": ", ".join(name for name in definition.versions[-1].datasets() if name not in loaded),
        }
        for definition in visible_definitions(signed_in(request))
    ]
    return render_table(request, "indices/list.html", {}, INDICES, pd.DataFrame(rows))


def methodology(request: HttpRequest, index_id: str) -> HttpResponse:
    definition = visible_definition(signed_in(request), index_id)
    return render(request, "indices/methodology.html", {"index": definition, "version": definition.versions[-1]})
