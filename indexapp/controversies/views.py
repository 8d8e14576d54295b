from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd
from django.contrib import messages
from django.db.models import Max, Prefetch, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.controversies import cases, rulings
from indexapp.controversies.forms import CaseForm, DecisionForm, ProposalForm, UploadForm
from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Case, Ruling
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.models import LiveIndex
from indexapp.rebalances.models import Rebalance
from methodologies import MethodologyError, business_days
from methodologies.phrases import counted

_NOTICE_DAYS = 2
CASES = Table(
    "controversies",
    ("case", "cases"),
    (
        Column("id", "No."),
        Column("company", "Company", search=True, link=lambda row: reverse("case", args=[row["id"]])),
        Column("category", "Category", search=True),
        Column("raised_on", "Raised"),
        Column("state", "Status", cells.badge),
        Column("evidence", "Evidence", lambda text: text[:160] + "…" * (len(text) > 160), search=True, wide=True),
    ),
    sort="-id",
    filters=(Filter("state", "Status", cells.words), Filter("category", "Category")),
)


def case_state(decisions: Iterable[Ruling]) -> str:
    states = {(ruling.state, ruling.removes) for ruling in decisions}
    if any(state == Ruling.State.PROPOSED for state, _ in states):
        return "proposed"
    return "removed" if ("approved", True) in states else "kept" if ("approved", False) in states else "open"


@committee_only
def case_list(request: HttpRequest) -> HttpResponse:
    rows = [
        (
            case.pk,
            case.company_name,
            case.get_category_display(),
            case.raised_on,
            case_state(case.rulings.all()),
            case.evidence,
        )
        for case in Case.objects.prefetch_related("rulings__rebalance")
    ]
    return render_table(request, "controversies/list.html", {}, CASES, pd.DataFrame(rows, columns=CASES.keys))


@role_required(Role.ANALYST)
def new(request: HttpRequest) -> HttpResponse:
    posted, importing = request.method == "POST", "importing" in request.POST
    form = CaseForm(request.POST if posted and not importing else None)
    upload = UploadForm(request.POST, request.FILES) if importing else UploadForm()
    try:
        if form.is_valid():
            return redirect(cases.record_case(signed_in(request), **form.cleaned_data))
        if upload.is_valid():
            file = upload.cleaned_data["file"]
            added, known = cases.import_cases(signed_in(request), file.name, file.read())
            messages.success(request, f"Imported {counted(len(added), 'case')}; {known} on record already.")
            return redirect("cases")
    except (InvalidInput, MethodologyError) as error:
        (upload if importing else form).add_error(None, str(error))
    return render(request, "controversies/new.html", {"form": form, "upload": upload})


@role_required(Role.ANALYST)
def company_options(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("company", "").replace("\0", "").strip()
    found = cases.companies(Q(name__icontains=text) | Q(ticker__istartswith=text) | Q(company_id=text))
    return render(request, "controversies/companies.html", {"companies": found[:20]})


def _suggested_day() -> date:
    last_close = LiveIndex.objects.aggregate(day=Max("last_day"))["day"] or timezone.localdate()
    return business_days("weekdays").after(last_close, _NOTICE_DAYS)


def _case_page(request: HttpRequest, case: Case, form: ProposalForm) -> HttpResponse:
    user, found = signed_in(request), impacts(case.company_id)
    rebalances = Prefetch("rebalance", Rebalance.objects.with_run())
    decisions = list(case.rulings.select_related("proposed_by").prefetch_related(rebalances).order_by("pk"))
    refusals = [rulings.refusal(user, ruling) for ruling in decisions]
    context: dict[str, Any] = {
        "case": case,
        "state": case_state(decisions),
        "impacts": found,
        "undecided": rulings.undecided(case, found),
        "ticked": request.POST.getlist("indices"),
        "rulings": list(zip(decisions, refusals, strict=True)),
        "may_decide": "" in refusals,
        "form": form,
        "history": audit.history(case).reverse(),
    }
    return render(request, "controversies/case.html", context)


@committee_only
def case_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _case_page(request, get_object_or_404(Case, pk=pk), ProposalForm(initial={"day": _suggested_day()}))


@require_POST
@committee_only
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    case, form = get_object_or_404(Case, pk=pk), ProposalForm(request.POST)
    if form.is_valid():
        try:
            rulings.propose(signed_in(request), case, request.POST.getlist("indices"), **form.cleaned_data)
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "Proposed. An approver decides next.")
            return redirect(case)
    return _case_page(request, case, form)


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=pk)
    ticked = (value.partition(":") for value in request.POST.getlist("rulings"))
    hashes = {int(number): result_hash for number, _, result_hash in ticked if number.isdecimal()}
    with reporting(request, "Your decision is recorded."):
        sent = cleaned(DecisionForm(request.POST))
        (rulings.approve if sent["decision"] == "approve" else rulings.reject)(
            signed_in(request), case, hashes, sent["comment"]
        )
    return redirect(case)
