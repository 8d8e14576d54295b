"""The classification desk."""

from typing import Any
from urllib.parse import quote

import pandas as pd
from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from indexapp.accounts.access import committee_only, signed_in
from indexapp.classification.models import Judgement
from indexapp.classification.questions import UNDECIDED, Question, questions, revenue_splits
from indexapp.classification.services import classify, version_of
from indexapp.core import versions
from indexapp.core.errors import InvalidInput, StaleVersion
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.catalogue import index_name
from indexapp.marketdata.models.imports import Withdrawal

_SEGMENTS_SHOWN = 4


def _address(company_id: str) -> str:
    return f"{reverse('classify')}?id={quote(company_id, safe='')}"


CANDIDATES = Table(
    "classification",
    ("judgement", "judgements"),
    (
        Column("company", "Company", search=True, below="gics", link=lambda row: _address(row["company_id"])),
        Column("fmc", "FMC, millions", lambda fmc: cells.count(fmc / 1e6), numeric=True),
        Column("currency", "Currency"),
        Column("title", "Judgement", search=True),
        Column("state", "Status", cells.badge, below="value"),
        Column("revenue", "Revenue split", search=True, wide=True),
        Column("company_id", "Company id", export_only=True),
    ),
    sort="-fmc",
    filters=(Filter("state", "Status", cells.words), Filter("title", "Judgement")),
)


class ClassifyForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), help_text="What the decision rests on.")

    def __init__(self, data: Any, asked: list[Question]) -> None:
        super().__init__(data, initial={question.name: question.value for question in asked})
        for question in asked:
            # The present value is always on offer, or the form would open on Undecided and take it back.
            choices = {value: question.label(value) for value in ("", *question.choices, question.value)}
            self.fields[question.name] = forms.ChoiceField(label=question.title, choices=choices, required=False)
        self.order_fields([question.name for question in asked])


@committee_only
def desk(request: HttpRequest) -> HttpResponse:
    """It opens on what is undecided. `index` keeps one index's candidates."""
    if not request.GET.keys() - {"index"} and "state" not in request.GET:
        return redirect(f"{request.path}?{request.GET.urlencode()}{'&' * bool(request.GET)}state=undecided")
    index_id = request.GET.get("index", "")
    asked = [each for each in questions() if not index_id or index_id in {one.index_id for one in each.rebalances}]
    # Most candidates are decided, so segments are read only for the rows that the status filter lets through.
    shown = [each for each in asked if request.GET.get("state", "") in ("", each.state)]
    days = {each.as_of for each in asked}
    splits = {day: revenue_splits({each.company_id for each in shown if each.as_of == day}, day) for day in days}
    rows = [
        {
            "company": each.company_name,
            "company_id": each.company_id,
            "gics": f"GICS {each.gics}",
            "fmc": each.fmc,
            "currency": each.currency,
            "title": each.title,
            "state": each.state,
            "value": each.choices.get(each.value, each.value),
            "revenue": "; ".join(
                f"{name} {share:g}%" for name, share in splits[each.as_of].get(each.company_id, [])[:_SEGMENTS_SHOWN]
            ),
        }
        for each in asked
    ]
    context = {"kept": {"index": index_id} if index_id else {}, "only": index_name(index_id) if index_id else ""}
    return render_table(
        request, "classification/desk.html", context, CANDIDATES, pd.DataFrame(rows, columns=CANDIDATES.keys)
    )


def _history(asked: list[Question]) -> list[tuple[Judgement, str, str]]:
    """Each judgement, newest first, with its wording and why it does not count, if it does not."""
    known = {question.name: question for question in asked}
    made = Judgement.objects.filter(company_id=asked[0].company_id).select_related("by", "job").order_by("-pk")
    history: list[tuple[Judgement, str, str]] = []
    for each in made.annotate(withdrawn=Exists(Withdrawal.objects.filter(data_import__job=OuterRef("job")))):
        question = known.get(each.name)
        title = question.title if question else cells.words(each.name)
        value = question.label(each.value) if question else each.value or UNDECIDED
        void = "withdrawn" if each.withdrawn else "failed" if each.job.error else ""
        history.append((each, f"{title}: {value}", void))
    return history


@committee_only
def company(request: HttpRequest) -> HttpResponse:
    company_id = request.GET.get("id", "")
    asked = [question for question in questions() if question.company_id == company_id]
    if not asked:
        raise Http404
    form, renew = ClassifyForm(request.POST if request.method == "POST" else None, asked), False
    if form.is_valid():
        sent = form.cleaned_data
        values = {
            each.name: sent[each.name] for each in asked if each.name in form.data and sent[each.name] != each.value
        }
        try:
            classify(signed_in(request), company_id, values, sent["reason"], version=versions.sent(request))
        except StaleVersion as error:
            messages.error(request, str(error))
            form, renew = ClassifyForm(None, asked), True
            form.initial["reason"] = sent["reason"]
        except InvalidInput as error:
            form.add_error(None, str(error))
        else:
            done = "classified" if any(values.values()) else "undecided again"
            messages.success(request, f"{asked[0].company_name} is {done}. Recalculate its rebalances to apply it.")
            return redirect("classification")
    context = {
        "company": asked[0],
        "form": form,
        "segments": revenue_splits({company_id}, asked[0].as_of).get(company_id, []),
        "rebalances": {rebalance for question in asked for rebalance in question.rebalances},
        "history": _history(asked),
        "version": versions.hidden_input(request, version_of(asked), renew=renew),
    }
    return render(request, "classification/company.html", context)
