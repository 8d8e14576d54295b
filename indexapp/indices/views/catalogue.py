"""The list of indices, and an index's rules in plain sentences."""

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.names import dataset_names, universe_name
from indexapp.core.tables import Column, Filter, Table, render_table
from indexapp.indices.catalogue import visible_definition, visible_definitions, visible_volatility
from indexapp.indices.installation import installation
from indexapp.indices.numbering import version_numbers
from indexapp.indices.reviews import review_dates
from indexapp.indices.sentences import calculation_sentences, rule_sentence
from indexapp.marketdata.models import INTRADAY
from indexapp.marketdata.snapshots import loaded_datasets
from methodologies import catalogue_ids, version_differences

INDICES = Table(
    "indices",
    ("index", "indices"),
    (
        Column("name", "Index", search=True, below="id", link=lambda row: reverse("index", args=[row["id"]])),
        Column("family", "Family"),
        Column("parent", "Parent's id", search=True, export_only=True),
        Column("parent_name", "Parent", search=True),
        Column("currencies", "Currencies"),
        Column("missing", "Missing data", wide=True),
    ),
    sort="name",
    filters=(Filter("family", "Family"),),
)


@committee_only
def indices(request: HttpRequest) -> HttpResponse:
    loaded = loaded_datasets()
    rows = [
        {
            "id": definition.id,
            "name": definition.name,
            "family": definition.family_title or definition.family,
            "parent": definition.parent,
            "parent_name": universe_name(definition.parent),
            "currencies": ", ".join(definition.currencies),
            "missing": dataset_names(name for name in definition.versions[-1].datasets() if name not in loaded),
        }
        for definition in visible_definitions(signed_in(request))
    ]
    missing = dataset_names(name for name in INTRADAY if name not in loaded)
    rows += [
        {
            "id": each.id,
            "name": each.name,
            "family": each.family_title,
            "parent_name": "None: it has no constituents",
            "missing": missing,
        }
        for each in visible_volatility(signed_in(request))
    ]
    return render_table(
        request, "indices/list.html", {"withheld": installation().withheld.values()}, INDICES, pd.DataFrame(rows)
    )


def methodology(request: HttpRequest, index_id: str) -> HttpResponse:
    definition = visible_definition(signed_in(request), index_id)
    every = version_numbers(definition)
    numbered = {each: version for each, version in every.items() if every.get(each - 1) is not version}
    number_of = {version.effective: each for each, version in numbered.items()}
    sent = {name: request.GET.get(name, "") for name in ("version", "against")}
    asked = {name: int(value) for name, value in sent.items() if value in map(str, every)}
    known = {name: number_of[every[each].effective] for name, each in asked.items()}
    number = known.get("version", number_of[definition.version_on(timezone.localdate()).effective])
    against = known.get("against", max((each for each in numbered if each < number), default=None))
    found = installation()
    titles = {rule.id: rule.title for rule in numbered[number].rules}
    context = {
        "rules": [(each, rule_sentence(each, titles)) for each in numbered[number].rules],
        "schedule": [(each, rule_sentence(each, titles)) for each in numbered[number].schedule],
        "calculation": " ".join(calculation_sentences(definition)),
        "owners": [(each, version, found.record_of(index_id, version)) for each, version in numbered.items()],
        "ours": found.record_of(index_id, numbered[number]) is not None,
        "held_back": found.held_back.get(index_id),
        "shadows": found.is_own(index_id) and index_id in catalogue_ids(),
        "review": next(each for each in review_dates() if index_id in each.index_ids),
        "index": definition,
        "versions": numbered,
        "number": number,
        "version": numbered[number],
        "against": against,
        "backdated": {each: known[name] for name, each in asked.items() if each != known[name]},
    }
    if against is not None and against != number:
        earlier, later = (numbered[each] for each in sorted((against, number)))
        context |= {"earlier": earlier, "later": later, "differences": version_differences(definition, earlier, later)}
    return render(request, "indices/methodology.html", context)
